import { directory, directorySource } from "./directory.ts";
import { file, fileSource } from "./file.ts";
import { globMatch, joinPath, octalMode } from "./functions.ts";
import { files } from "./provider.ts";
import { stateStore } from "./state-store.ts";

export default files.module([file, fileSource, directory, directorySource, joinPath, globMatch, octalMode, stateStore]);
