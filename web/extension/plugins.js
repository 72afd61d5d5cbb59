// All that the extension adds to JupyterLite.

import { kernels } from "./kernel/plugin.js";
import { mends } from "./mends.js";
import { opening } from "./opening.js";
import { saving } from "./saving.js";
import { drive, work } from "./storage/plugin.js";

export const plugins = [drive, kernels, mends, opening, saving, work];
