package dev.spillway.xml;

/** When a document is held against its DTD or schema. */
public enum Validation {
  NEVER,
  /** If it names one, or the parser was given a schema. */
  AUTO,
  /** Always: having neither is an error. */
  ALWAYS
}
