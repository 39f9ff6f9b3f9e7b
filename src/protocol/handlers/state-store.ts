import { incompleteState, joinState, splitState } from "../../lifecycle/operations/state-chunks.ts";
import {
  configureStore,
  deleteState,
  listStates,
  lockState,
  readState,
  settingsOf,
  unlockState,
  writeState,
} from "../../lifecycle/operations/state-store.ts";
import { decode, encodeDiagnostics } from "../wire-values.ts";
import { type Handlers, validateBlock } from "./handler.ts";

/** The calls about state stores, which only protocol 6 has. */
export const stateStoreHandlers = {
  validateStateStoreConfig: ({ call, router, request }) =>
    validateBlock(call, router.find("stateStore", request.typeName), request.config),

  async configureStateStore({ call, router, request }) {
    const store = router.find("stateStore", request.typeName);
    const config = decode(store.block.root.type, request.config);
    return {
      capabilities: { chunkSize: await configureStore(call, store, config, request.capabilities?.chunkSize ?? 0) },
    };
  },

  async readStateBytes({ call, router, request, send }) {
    const store = router.find("stateStore", request.typeName);
    const state = await readState(call, store, request.stateId);
    for (const chunk of splitState(state, settingsOf(call, store).chunkSize))
      await send({ ...chunk, diagnostics: encodeDiagnostics(call) });
  },

  writeStateBytes({ call, router, requests }) {
    const meta = requests[0]?.meta;
    if (!meta) throw incompleteState("No chunk said which state it belongs to.");
    return writeState(call, router.find("stateStore", meta.typeName), meta.stateId, joinState(requests));
  },

  lockState: async ({ call, router, request }) => ({
    lockId: await lockState(call, router.find("stateStore", request.typeName), request.stateId, request.operation),
  }),

  unlockState: ({ call, router, request }) =>
    unlockState(call, router.find("stateStore", request.typeName), request.stateId, request.lockId),

  getStates: async ({ call, router, request }) => ({
    stateIds: await listStates(call, router.find("stateStore", request.typeName)),
  }),

  deleteState: ({ call, router, request }) =>
    deleteState(call, router.find("stateStore", request.typeName), request.stateId),
} satisfies Partial<Handlers>;
