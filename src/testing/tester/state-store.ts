import type { Call } from "../../lifecycle/call/call.ts";
import {
  configureStore,
  deleteState,
  listStates,
  lockState,
  readState,
  unlockState,
  writeState,
} from "../../lifecycle/operations/state-store.ts";
import type { StateStoreDefinition } from "../../provider/kinds.ts";
import type { Connection } from "./connection.ts";
import type { ConfiguredStore } from "./types.ts";

export function stateStoreTester(connection: Connection, store: StateStoreDefinition): object {
  const request = async <T>(operation: string, work: (call: Call) => Promise<T>): Promise<T> => {
    await connection.begin();
    return connection.request(operation, work);
  };
  return {
    async configure(data: unknown): Promise<ConfiguredStore> {
      const config = await connection.accept(data);
      await connection.request("configure", (call) => configureStore(call, store, config, 0));
      return {
        read: async (workspace) =>
          new TextDecoder().decode(await request("read", (call) => readState(call, store, workspace))) || null,
        write: (workspace, state) => request("write", (call) => writeState(call, store, workspace, Buffer.from(state))),
        lock: (workspace, operation = "OperationTypeApply") =>
          request("lock", (call) => lockState(call, store, workspace, operation)),
        unlock: (workspace, lockId) => request("unlock", (call) => unlockState(call, store, workspace, lockId)),
        list: () => request("list", (call) => listStates(call, store)),
        delete: (workspace) => request("delete", (call) => deleteState(call, store, workspace)),
      };
    },
  };
}
