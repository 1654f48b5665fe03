package dev.spillway.indexer.export;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes an element for each node, with one child for each value, as {@link XmlMapping} reads them.
 */
final class XmlExport implements Export.Sink {
  /** No attribute has this name, since {@link #name} escapes a leading underscore. */
  static final String EXTENDED_DATA = "_extended_data";

  private static final String NIL =
      " xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" xsi:nil=\"true\"";
  private static final int BASE64_CHUNK = 3 * 8192;

  private final Category category;
  private final BlobStore blobs;
  private final Writer out;
  private final Map<String, String> names = new HashMap<>();
  private long node;

  XmlExport(Category category, BlobStore blobs, Writer out) throws IOException {
    this.category = category;
    this.blobs = blobs;
    this.out = out;
    out.append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<export>\n");
  }

  /** A name that XML allows: any other character is written as {@code _x0020_}, as in SQL/XML. */
  static String name(String any) {
    return Pattern.compile("^[^A-Za-zÀ-ÖØ-öø-ÿ]|[^A-Za-z0-9À-ÖØ-öø-ÿ_.-]|_(?=x\\p{XDigit}{4})")
        .matcher(any)
        .replaceAll(found -> "_x%04X_".formatted(found.group().codePointAt(0)));
  }

  @Override
  public void write(Exported exported) throws IOException {
    node = exported.id();
    String element = names.computeIfAbsent(category.name(), XmlExport::name);
    out.append("  <").append(element);
    attribute("id", String.valueOf(node));
    attribute(
        "collection",
        exported.key() == null || category.name().equals(exported.collection())
            ? null
            : exported.collection());
    attribute("key", exported.key());
    attribute("name", exported.name());
    out.append(">\n");
    values("", exported.attributes(), "    ");
    out.append("    <" + EXTENDED_DATA + ">");
    escape(exported.extendedData().text(), false);
    out.append("</" + EXTENDED_DATA + ">\n");
    out.append("  </").append(element).append(">\n");
  }

  @Override
  public void end() throws IOException {
    out.append("</export>\n");
  }

  private void values(String set, Map<?, ?> values, String indent) throws IOException {
    for (Map.Entry<?, ?> entry : values.entrySet()) {
      Region region = category.region(set, (String) entry.getKey()).orElseThrow();
      String element = names.computeIfAbsent(region.attribute(), XmlExport::name);
      for (Object item :
          entry.getValue() instanceof List<?> items
              ? items
              : entry.getValue() instanceof Undefined ? List.of() : List.of(entry.getValue())) {
        out.append(indent).append('<').append(element);
        if (!(item instanceof Undefined)) {
          out.append('>');
          value(region, item, indent);
        } else {
          // A value of the type xml is the child of its element.
          out.append(region.type().type() == AttributeType.XML ? "><null" + NIL + "/>" : NIL + ">");
        }
        out.append("</").append(element).append(">\n");
      }
    }
  }

  private void value(Region region, Object value, String indent) throws IOException {
    if (value instanceof Map<?, ?> row) {
      out.append('\n');
      values(region.path(), row, indent + "  ");
      out.append(indent);
    } else if (value instanceof BlobRef blob) {
      try (InputStream content = blobs.open(blob)) {
        for (byte[] chunk = content.readNBytes(BASE64_CHUNK);
            chunk.length > 0;
            chunk = content.readNBytes(BASE64_CHUNK)) {
          out.append(Base64.getEncoder().encodeToString(chunk));
        }
      }
    } else if (value instanceof Double real && real.isInfinite()) {
      out.append(real > 0 ? "INF" : "-INF");
    } else if (region.type().type() == AttributeType.XML) {
      out.append(Json.text(value).replaceFirst("^<\\?xml\\s[^>]*>", ""));
    } else {
      escape(Json.text(value), false);
    }
  }

  private void attribute(String name, @Nullable String value) throws IOException {
    if (value != null) {
      out.append(' ').append(name).append("=\"");
      escape(value, true);
      out.append('"');
    }
  }

  /**
   * The JDK's writer leaves line ends and tabs for the reader to change, and writes what no reader
   * accepts.
   */
  private void escape(String text, boolean inAttribute) throws IOException {
    int from = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < ' ' && c != '\n' && c != '\t' && c != '\r') || c >= 0xFFFE) {
        throw Failure.input(
            "node %d has the character U+%04X, which XML cannot hold\nExport it as jsonl."
                .formatted(node, (int) c));
      } else if (c == '<'
          || c == '>'
          || c == '&'
          || c == '\r'
          || (inAttribute && (c < ' ' || c == '"'))) {
        out.append(text, from, i)
            .append(
                c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : "&#" + (int) c + ";");
        from = i + 1;
      }
    }
    out.append(text, from, text.length());
  }
}
