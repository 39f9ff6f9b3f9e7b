import { PrivateStore } from "../../lifecycle/call/private-data.ts";
import { invokeAction, planAction } from "../../lifecycle/operations/action.ts";
import { readDataSource } from "../../lifecycle/operations/data-source.ts";
import { closeEphemeral, openEphemeral, renewEphemeral } from "../../lifecycle/operations/ephemeral.ts";
import { argumentAt, callFunction, parametersFor, signatureOf } from "../../lifecycle/operations/function.ts";
import { functionError } from "../replies.ts";
import { decode, decodeMeta, encode, encodeDeferred } from "../wire-values.ts";
import { type Handlers, validateBlock } from "./handler.ts";

/** The calls about what has no state of its own: data sources, ephemeral resources, functions and actions. */
export const statelessHandlers = {
  validateDataResourceConfig: ({ call, router, request }) =>
    validateBlock(call, router.find("dataSource", request.typeName), request.config),

  async readDataSource({ call, router, request }) {
    const source = router.find("dataSource", request.typeName);
    const { type } = source.block.root;
    const state = await readDataSource(
      call,
      source,
      decode(type, request.config),
      decodeMeta(router, request.providerMeta),
    );
    return { state: encode(type, state), deferred: encodeDeferred(call) };
  },

  validateEphemeralResourceConfig: ({ call, router, request }) =>
    validateBlock(call, router.find("ephemeral", request.typeName), request.config),

  async openEphemeralResource({ call, router, request }) {
    const ephemeral = router.find("ephemeral", request.typeName);
    const { type } = ephemeral.block.root;
    const { result, renewAt, privateStore } = await openEphemeral(call, ephemeral, decode(type, request.config));
    return { result: encode(type, result), renewAt, private: privateStore.bytes, deferred: encodeDeferred(call) };
  },

  async renewEphemeralResource({ call, router, request }) {
    const { renewAt, privateStore } = await renewEphemeral(
      call,
      router.find("ephemeral", request.typeName),
      new PrivateStore(request.private),
    );
    return { renewAt, private: privateStore.bytes };
  },

  closeEphemeralResource: ({ call, router, request }) =>
    closeEphemeral(call, router.find("ephemeral", request.typeName), new PrivateStore(request.private)),

  async callFunction({ call, router, request }) {
    const definition = router.find("function", request.name);
    const count = request.arguments.length;
    const values = parametersFor(definition, count).map(({ type }, index) => decode(type, request.arguments[index]));
    const result = await callFunction(call, definition, values).catch((error: unknown) => call.fail(error));
    const error = functionError(call, (path) => argumentAt(definition, path, count));
    return error ? { error } : { result: encode(signatureOf(definition).returns.type, result ?? null) };
  },

  validateActionConfig: ({ call, router, request }) =>
    validateBlock(call, router.find("action", request.actionType), request.config),

  async planAction({ call, router, request }) {
    const action = router.find("action", request.actionType);
    await planAction(call, action, decode(action.block.root.type, request.config));
    return { deferred: encodeDeferred(call) };
  },

  invokeAction({ call, router, request, send }) {
    const action = router.find("action", request.actionType);
    return invokeAction(call, action, decode(action.block.root.type, request.config), (message) =>
      send({ progress: { message } }),
    );
  },
} satisfies Partial<Handlers>;
