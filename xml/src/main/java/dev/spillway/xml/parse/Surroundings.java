package dev.spillway.xml.parse;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that a fragment needs from the document around it.
 *
 * @param namespaces the URI of each prefix in scope
 * @param depth how many elements are open
 */
public record Surroundings(Prolog prolog, Map<String, String> namespaces, int depth) {
  /** A name that no DTD gives defaults to. */
  static final String WRAPPER = "spillway-surroundings";

  /** Whether a parser that was started for the other can go on in these. */
  boolean parsesLike(@Nullable Surroundings other) {
    return other != null && prolog.equals(other.prolog) && namespaces.equals(other.namespaces);
  }

  /** The start tag of an element in which fragments mean what they mean here. */
  String wrapper() {
    StringBuilder tag = new StringBuilder("<" + WRAPPER);
    namespaces.forEach(
        (prefix, uri) -> {
          tag.append(prefix.isEmpty() ? " xmlns" : " xmlns:" + prefix).append("=\"");
          uri.codePoints().forEach(c -> tag.append("&#").append(c).append(';'));
          tag.append('"');
        });
    return tag.append('>').toString();
  }
}
