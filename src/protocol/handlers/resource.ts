import { toSteps } from "../../lifecycle/call/path-steps.ts";
import { PrivateStore } from "../../lifecycle/call/private-data.ts";
import type { ResourceRequest } from "../../lifecycle/call/resource-request.ts";
import { applyResource } from "../../lifecycle/operations/resource/apply.ts";
import { generateConfig } from "../../lifecycle/operations/resource/generate-config.ts";
import { identityOf, identityType, plannedIdentity } from "../../lifecycle/operations/resource/identity.ts";
import { importResource } from "../../lifecycle/operations/resource/import.ts";
import { listingOf, listResource } from "../../lifecycle/operations/resource/list.ts";
import { readResource } from "../../lifecycle/operations/resource/read.ts";
import { moveState, upgradeIdentity, upgradeState } from "../../lifecycle/operations/resource/upgrade.ts";
import { planResource } from "../../lifecycle/plan/plan.ts";
import type { Router } from "../../mux/router.ts";
import { Floats } from "../../values/floats.ts";
import type { Type } from "../../values/type.ts";
import type { DynamicValue } from "../generated/tfplugin6.ts";
import { mistakesUnsetObjects } from "../leniency.ts";
import {
  decode,
  decodeMeta,
  encodeApplied,
  encodeDeferred,
  encodeDiagnostics,
  encodeIdentity,
  encodeManaged,
  encodePath,
} from "../wire-values.ts";
import { type Handlers, validateBlock } from "./handler.ts";

function targetOf(
  router: Router,
  typeName: string,
  privateBytes?: Uint8Array,
  meta?: DynamicValue,
): ResourceRequest & { type: Type } {
  const resource = router.find("resource", typeName);
  return {
    resource,
    type: resource.block.root.type,
    privateStore: new PrivateStore(privateBytes),
    meta: decodeMeta(router, meta),
  };
}

/** The calls about managed resources. */
export const resourceHandlers = {
  validateResourceConfig: ({ call, router, request }) =>
    validateBlock(call, router.find("resource", request.typeName), request.config),

  async upgradeResourceState({ call, router, request }) {
    const resource = router.find("resource", request.typeName);
    return {
      upgradedState: encodeManaged(
        resource.block.root.type,
        await upgradeState(call, resource, request.version, request.rawState),
      ),
    };
  },

  async upgradeResourceIdentity({ call, router, request }) {
    const resource = router.find("resource", request.typeName);
    return {
      upgradedIdentity: encodeIdentity(
        resource,
        await upgradeIdentity(call, resource, request.version, request.rawIdentity),
      ),
    };
  },

  async readResource({ call, router, request }) {
    const target = targetOf(router, request.typeName, request.private, request.providerMeta);
    const { resource, type, privateStore } = target;
    const state = await readResource(call, target, decode(type, request.currentState));
    return {
      newState: encodeManaged(type, state),
      newIdentity: encodeIdentity(resource, identityOf(resource, state)),
      private: privateStore.bytes,
      deferred: encodeDeferred(call),
    };
  },

  async planResourceChange({ call, router, protocol, request }) {
    const target = targetOf(router, request.typeName, request.priorPrivate, request.providerMeta);
    const { resource, type, privateStore } = target;
    const prior = decode(type, request.priorState);
    const floats = new Floats();
    const { plan, replace } = await planResource(call, target, prior, decode(type, request.config, floats));
    return {
      plannedState: encodeManaged(type, plan),
      plannedIdentity: encodeIdentity(resource, plannedIdentity(resource, prior, plan)),
      plannedPrivate: privateStore.bytes,
      // It makes Terraform log, not refuse, what it finds wrong, so it is only for faults of Terraform's own.
      legacyTypeSystem: floats.ambiguous || mistakesUnsetObjects(call, resource.block.root, protocol),
      requiresReplace: replace.map((path) => encodePath(toSteps(resource.block.root, path))),
      deferred: encodeDeferred(call),
    };
  },

  async applyResourceChange({ call, router, request }) {
    const target = targetOf(router, request.typeName, request.plannedPrivate, request.providerMeta);
    const { resource, type, privateStore } = target;
    const floats = new Floats();
    const [config = null, plan = null, prior = null] = [request.config, request.plannedState, request.priorState].map(
      (value) => decode(type, value, floats),
    );
    const state = await applyResource(call, target, { prior, plan, config });
    return {
      newState: encodeApplied(call, type, state),
      newIdentity: encodeIdentity(resource, identityOf(resource, state)),
      private: privateStore.bytes,
    };
  },

  async importResourceState({ call, router, request }) {
    const target = targetOf(router, request.typeName);
    const { resource, type, privateStore } = target;
    const state = await importResource(
      call,
      target,
      request.id,
      decode(identityType(resource), request.identity?.identityData),
    );
    const identity = encodeIdentity(resource, identityOf(resource, state));
    const imported = {
      typeName: resource.name,
      state: encodeManaged(type, state),
      private: privateStore.bytes,
      identity,
    };
    return { importedResources: call.failed || call.deferred ? [] : [imported], deferred: encodeDeferred(call) };
  },

  async moveResourceState({ call, router, request }) {
    const target = targetOf(router, request.targetTypeName, request.sourcePrivate);
    const { resource, type, privateStore } = target;
    const { sourceProviderAddress: provider, sourceTypeName, sourceSchemaVersion: version, sourceState } = request;
    const state = await moveState(call, target, { provider, type: sourceTypeName, version, state: sourceState });
    return {
      targetState: encodeManaged(type, state),
      targetIdentity: encodeIdentity(resource, identityOf(resource, state)),
      targetPrivate: privateStore.bytes,
    };
  },

  generateResourceConfig({ router, request }) {
    const { root } = router.find("resource", request.typeName).block;
    return { config: encodeManaged(root.type, generateConfig(root, decode(root.type, request.state))) };
  },

  validateListResourceConfig: ({ call, router, request }) =>
    validateBlock(call, listingOf(router.find("resource", request.typeName)), request.config),

  listResource({ call, router, request, send }) {
    const resource = router.find("resource", request.typeName);
    const query = { config: decode(listingOf(resource).block.root.type, request.config), limit: request.limit };
    return listResource(call, resource, query, ({ state, displayName }) =>
      send({
        identity: encodeIdentity(resource, identityOf(resource, state)),
        displayName,
        resourceObject: request.includeResourceObject ? encodeManaged(resource.block.root.type, state) : undefined,
        diagnostic: encodeDiagnostics(call),
      }),
    );
  },
} satisfies Partial<Handlers>;
