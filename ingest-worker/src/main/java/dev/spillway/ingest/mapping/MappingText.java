package dev.spillway.ingest.mapping;

import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;

/**
 * A mapping as it travels and is kept: all that is needed to read it on another machine.
 *
 * @param schemaFiles the schema that it names, packed with its parts; else no bytes
 */
public record MappingText(String yaml, Bytes schemaFiles) {
  public void writeTo(WireWriter out) {
    out.text(yaml).value(schemaFiles.toArray());
  }

  public static MappingText read(WireReader in) {
    return new MappingText(in.text(), in.bytes());
  }
}
