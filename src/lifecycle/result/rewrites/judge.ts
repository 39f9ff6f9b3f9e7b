/**
 * Judges a result that differs from its plan, under `rewrites`. Each leaf is either another form of what was sent, and
 * state keeps the planned value, or a change that the API did not take, and state gets the API's.
 */
import { namesCredential } from "../../../log/credential-names.ts";
import { alike } from "../../../schema/compare/compare.ts";
import type { Comparison } from "../../../schema/compare/comparison.ts";
import { isSecret } from "../../../schema/convert/secrets.ts";
import { isLeftToProvider } from "../../../schema/convert/unset-and-empty.ts";
import type { Attribute } from "../../../schema/define/attribute.ts";
import type { Path } from "../../../values/path.ts";
import {
  childAt,
  childrenOf,
  holdsUnknown,
  isList,
  isUnknown,
  type Value,
  withoutUnknowns,
} from "../../../values/value.ts";
import { type Finding, isError, type Mismatch } from "../mismatch.ts";
import { History } from "./history.ts";
import { judgeAddition, judgeLeaf, judgeMissingEntry, judgeOrder } from "./leaf-rules.ts";
import { type Key, matchParts, unmatchedParts } from "./match-parts.ts";
import {
  closed,
  FREE_PART,
  hasEntries,
  meansNothing,
  needsOpening,
  opened,
  orImpliedDefault,
  partOf,
} from "./meaning.ts";
import { orEmpty, rebuilt, sameKindOfContainer, translate } from "./translate.ts";

const AS_PLANNED: Comparison = { level: "reply", isOpen: isUnknown };

/** One place in a result. */
export interface Site {
  readonly attribute: Attribute;
  /** The nearest attribute of the schema. It differs from `attribute` inside a free-form value. */
  readonly owner: Attribute;
  readonly path: Path;
  readonly planned: Value;
  readonly found: Value;
  /** `undefined` where it is not known which part of the configuration this is. */
  readonly config: Value | undefined;
  readonly history: History;
  /** Whether a change here would replace the object. */
  readonly replaces: boolean;
}

export class RewriteJudge {
  /** Errors and warnings. */
  readonly mismatches: Mismatch[] = [];
  #errors = 0;

  /** The value for state. */
  judge(site: Site): Value {
    const { attribute, planned, found, config } = site;
    if (isUnknown(planned)) return found;
    if (attribute.writeOnly || attribute.unreadable || attribute.spec.internal) return planned;

    const isProviders = attribute.spec.computed && config !== undefined && isLeftToProvider(attribute, config);
    if (!attribute.configurable || isProviders) return this.#unconfigured(site);

    const isTyped = attribute !== FREE_PART;
    if (isTyped && !holdsUnknown(planned) && alike(attribute, planned, found, AS_PLANNED)) return planned;
    const sent = orImpliedDefault(attribute, planned);
    if (sent !== planned) return this.#impliedDefault(site, sent);
    if (needsOpening(attribute)) return this.#freeForm(site);

    const plannedParts = orEmpty(attribute, planned, found);
    const foundParts = orEmpty(attribute, found, planned);
    if (sameKindOfContainer(plannedParts, foundParts)) return this.#container(site, plannedParts, foundParts);

    const secret = isSecret(site.owner) || namesCredential(String(site.path.at(-1)));
    const finding = meansNothing(attribute, planned) ? judgeAddition(site) : judgeLeaf(site, secret);
    return this.#record(site, finding) ? found : withoutUnknowns(planned);
  }

  /** Notes a finding, and gives whether it is an error. */
  #record({ owner, path, planned, found }: Site, finding: Finding | undefined): boolean {
    if (finding === undefined) return false;
    // The keys inside a secret are secret too.
    const shownPath = isSecret(owner) ? path.slice(0, owner.path.length) : path;
    this.mismatches.push({ kind: finding, attribute: owner, planned, found, path: shownPath });
    if (!isError({ kind: finding })) return false;
    this.#errors++;
    return true;
  }

  /** What is not configured has not been rewritten by this apply. If it differs, the plan has promised too much. */
  #unconfigured(site: Site): Value {
    const { attribute, planned, found, history } = site;
    // It may have been configured before, and the plan then has it from state, in that form.
    const { configured, kept } = history.latest;
    const inStateForm =
      configured === undefined || kept === undefined ? found : translate(attribute, found, kept, configured);
    const asPlanned = [found, inStateForm].find((value) => alike(attribute, planned, value, AS_PLANNED));
    if (asPlanned !== undefined) return holdsUnknown(planned) ? asPlanned : planned;
    this.#record(site, "differs");
    return found;
  }

  /** The plan has null, but the API was sent the default, and may have rewritten that. */
  #impliedDefault(site: Site, sent: Value): Value {
    const errorsBefore = this.#errors;
    const value = this.judge({ ...site, planned: sent });
    return this.#errors === errorsBefore ? site.planned : value;
  }

  #freeForm(site: Site): Value {
    const { attribute } = site;
    const errorsBefore = this.#errors;
    const tree = this.judge({
      ...site,
      attribute: FREE_PART,
      planned: opened(attribute, site.planned),
      found: opened(attribute, site.found),
      config: undefined,
      history: site.history.opened(attribute),
    });
    return this.#errors === errorsBefore ? site.planned : closed(attribute, tree);
  }

  #container(site: Site, planned: Value, found: Value): Value {
    const { attribute, history } = site;
    const errorsBefore = this.#errors;
    const matches = matchParts(attribute, planned, found, history.knownRewrites(attribute));
    const historyOf = history.ofParts(attribute, found);

    const partAt = (key: Key, plannedPart: Value, foundKey: Key | undefined): Site => {
      const part = partOf(attribute, key);
      return {
        attribute: part,
        owner: part === FREE_PART ? site.owner : part,
        path: [...site.path, key],
        planned: plannedPart,
        found: foundKey === undefined ? null : (childAt(found, foundKey) ?? null),
        // Terraform orders a set by its contents, which differ between the configuration and the plan.
        config: attribute.kind === "set" ? undefined : childAt(site.config, key),
        history: foundKey === undefined ? History.NONE : historyOf(foundKey),
        replaces: site.replaces || Boolean(part.spec.replace),
      };
    };

    // An element that is missing cannot be judged as a null one, since its list would not even have the same length.
    if (isList(planned) && matches.size < planned.length) {
      this.#record(site, "dropped");
      return site.found;
    }

    const parts: [Key, Value][] = [];
    for (const [key, child] of childrenOf(planned)) {
      const part = partAt(key, child, matches.get(key));
      const isEmptyEntryMissing =
        hasEntries(attribute) && !matches.has(key) && child !== null && meansNothing(part.attribute, child);
      if (isEmptyEntryMissing && this.#record(part, judgeMissingEntry(part, childAt(history.applied.configured, key))))
        continue;
      const value = this.judge(part);
      const isLost = value === null && child !== null && hasEntries(attribute) && !isList(planned);
      if (!isLost) parts.push([key, value]);
    }
    for (const [key, child] of unmatchedParts(matches, found)) {
      const addition = partAt(key, null, key);
      if (this.#record(addition, judgeAddition(addition))) parts.push([key, child]);
    }
    if (isList(planned) && this.#record(site, judgeOrder(site))) return site.found;

    const isAsPlanned = this.#errors === errorsBefore && !holdsUnknown(planned);
    return isAsPlanned ? site.planned : rebuilt(attribute, found, parts);
  }
}
