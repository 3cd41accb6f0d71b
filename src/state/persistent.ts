// The package's main file is CommonJS, whose loader would add a tenth to the time of a start.
// @ts-types="immutable"
export { List, Map as PersistentMap } from "immutable/dist/immutable.es.js";
