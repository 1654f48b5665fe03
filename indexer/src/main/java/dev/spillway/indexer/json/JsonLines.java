package dev.spillway.indexer.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.spillway.common.api.Internal;
import java.io.IOException;
import java.io.Writer;

/** Writes one JSON object a line. */
@Internal
public final class JsonLines {
  private final JsonGenerator json;

  public JsonLines(Writer out) throws IOException {
    this.json = Json.generator(out).setRootValueSeparator(null);
  }

  /** Writes a value, as {@link Json#write} does, and a line end. */
  public void line(Object value) throws IOException {
    Json.write(value, json);
    json.writeRaw('\n');
    json.flush();
  }
}
