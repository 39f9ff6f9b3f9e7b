import { directory, directorySource } from "./directory.ts";
import { file, fileSource } from "./file.ts";
import { files } from "./provider.ts";

export default files.module([file, fileSource, directory, directorySource]);
