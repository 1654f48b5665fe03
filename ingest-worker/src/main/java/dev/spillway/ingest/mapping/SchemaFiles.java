package dev.spillway.ingest.mapping;

import dev.spillway.common.failure.Failure;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.validate.Schemas;
import java.io.IOException;
import java.nio.file.Path;
import javax.xml.validation.Schema;

/** Reads the schemas that users name. */
public final class SchemaFiles {
  private SchemaFiles() {}

  /** Compiles a schema, or fails with its fault. */
  public static Schema compile(Path file, EntityResolver catalogs) {
    try {
      return Schemas.compile(file, catalogs);
    } catch (IOException e) {
      throw failure(file.toString(), e);
    }
  }

  static Failure failure(String schema, IOException e) {
    return Failure.usage(
        e instanceof XmlFault fault
            ? fault.describe(schema)
            : "cannot read the schema: " + Failure.reason(e));
  }
}
