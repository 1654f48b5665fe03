package dev.spillway.indexer.export;

import dev.spillway.common.api.Internal;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes lines of CSV. Null is an empty field and the empty text a quoted one; lists and sets are
 * JSON.
 */
@Internal
public final class Csv {
  private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|\\s*[=+\\-@]");
  private static final Pattern NUMBER = Pattern.compile("[+-][0-9]+(\\.[0-9]+)?");
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]");

  private final Writer out;
  private final boolean raw;

  /** Unless {@code raw}, a text that a spreadsheet would run gets a leading apostrophe. */
  public Csv(Writer out, boolean raw) {
    this.out = out;
    this.raw = raw;
  }

  public void line(List<? extends @Nullable Object> values) throws IOException {
    for (int i = 0; i < values.size(); i++) {
      out.append(i == 0 ? "" : ",").append(field(values.get(i)));
    }
    out.append('\n');
  }

  private String field(@Nullable Object value) {
    String text = Json.text(value);
    if (!raw
        && value instanceof String
        && FORMULA.matcher(text).lookingAt()
        && !NUMBER.matcher(text).matches()) {
      text = "'" + text;
    }
    return "".equals(value) || NEEDS_QUOTES.matcher(text).find()
        ? '"' + text.replace("\"", "\"\"") + '"'
        : text;
  }
}
