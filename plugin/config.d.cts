export type Level = "off" | "warn" | "error";

export type Confidence = "proven" | "likely" | "possible";

export type RuleOptions = { kinds?: string[]; confidence?: Confidence; [option: string]: unknown };

/** Each rule's level, or its level and options. `soundcheck rules` lists the names. */
export type Rules = Record<string, Level | [Level] | [Level, RuleOptions]>;

/** The keys of `soundcheck.json`. They are laid over that file. */
export type Settings = {
  preset?: "recommended" | "strict" | "all";
  /** The least confidence to report. By default, the preset's. */
  confidence?: Confidence;
  rules?: Rules;
  /** Files and folders that are not linted, relative to the working folder. */
  ignore?: string[];
  overrides?: { files: string[]; rules?: Rules }[];
};

type Files = {
  /** A configuration to use instead of the nearest `soundcheck.json`. */
  config?: string;
  /** A baseline, whose findings are not reported. */
  baseline?: string;
};

/** What `["swc-plugin-soundcheck", options]` takes. */
export type PluginOptions = Settings &
  Files & {
    /** `true` warns when the index is missing, and `false` never reads it. */
    index?: boolean;
    /** Any text. A host that caches by options compiles again when it changes. */
    revision?: string;
  };

export type Options = Settings &
  Files & {
    /** The files and folders to lint. By default, the working folder as its tsconfig selects. */
    paths?: string[];
    /** A tsconfig to use instead of each file's nearest. */
    tsconfig?: string;
    /** Where to write the command line's JSON report. */
    report?: string;
    /** Keep the index and the report fresh, and print new findings. By default, in development. */
    watch?: boolean;
  };

/**
 * Refreshes the project index, so that the plugin sees imported types, and returns the entry for
 * the host's list of SWC plugins. Throws if the options or the configuration are wrong.
 */
export function soundcheck(options?: Options): ["swc-plugin-soundcheck", PluginOptions];
