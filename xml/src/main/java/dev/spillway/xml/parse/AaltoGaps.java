package dev.spillway.xml.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.decode.Words;
import dev.spillway.xml.inspect.XmlChars;
import dev.spillway.xml.option.XmlLimits;
import java.util.Arrays;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * The rules of XML that Aalto does not hold. Each check says whether Aalto's reading is sure to be
 * right, and may say no to what is well-formed but rare.
 */
final class AaltoGaps {
  /** Each pair of attributes with prefixes is compared. */
  private static final int MOST_PREFIXED = 64;

  private static final byte[] XMLNS = "xmlns".getBytes(UTF_8);

  private static final List<String> WITHOUT_DTD =
      List.of("#", "amp;", "lt;", "gt;", "quot;", "apos;");

  private AaltoGaps() {}

  /** Judges the start tag that the reader is at. */
  static boolean isSureOfTag(XMLStreamReader tag, XmlLimits limits) {
    int attributes = tag.getAttributeCount();
    int declarations = tag.getNamespaceCount();
    if (attributes + declarations >= limits.attributes()
        || !isPlainName(tag.getPrefix(), tag.getLocalName(), limits)) {
      return false;
    }
    for (int i = 0; i < declarations; i++) {
      if (!isPlainDeclaration(tag.getNamespacePrefix(i), tag.getNamespaceURI(i), limits)) {
        return false;
      }
    }
    for (int i = 0; i < attributes; i++) {
      String prefix = tag.getAttributePrefix(i);
      if (!isPlainName(prefix, tag.getAttributeLocalName(i), limits)
          || (!isAbsent(prefix) && (i >= MOST_PREFIXED || repeatsAnEarlierOne(tag, i)))) {
        return false;
      }
    }
    return true;
  }

  /** Whether each "&" starts a reference that needs no DTD. */
  static boolean knowsAllReferences(byte[] bytes, int from, int to) {
    for (int mark = from; (mark = Words.indexOf(bytes, mark + 1, to, '&')) < to; ) {
      String start =
          new String(bytes, mark + 1, Math.min("apos;".length(), to - mark - 1), ISO_8859_1);
      if (WITHOUT_DTD.stream().noneMatch(start::startsWith)) {
        return false;
      }
    }
    return true;
  }

  /** Judges any element. Aalto overlooks U+0000 in the name of an end tag. */
  static boolean isSureOfEndTags(byte[] bytes, int from, int to) {
    return Words.indexOf(bytes, from, to, 0) == to;
  }

  /** Judges an element that has processing instructions. Aalto drops a prefix from a target. */
  static boolean isSureOfInstructions(byte[] bytes, int from, int to, XmlLimits limits) {
    for (int mark = from; (mark = Words.indexOf(bytes, mark + 1, to, '?')) < to; ) {
      if (bytes[mark - 1] == '<') {
        int end = mark + 1;
        while (end < to && bytes[end] != '?' && !XmlChars.isSpace(bytes[end])) {
          end++;
        }
        String target = new String(bytes, mark + 1, end - mark - 1, UTF_8);
        if (target.contains(":")
            || target.equalsIgnoreCase("xml")
            || target.length() >= limits.nameLength()) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * Judges an element that declares namespaces. Aalto takes "xmlns:" and "xmlns:1" for
   * declarations, and its events do not show it.
   */
  static boolean isSureOfDeclarations(byte[] bytes, int from, int to) {
    for (int colon = from; (colon = Words.indexOf(bytes, colon + 1, to, ':')) < to - 1; ) {
      if (!XmlChars.isNameStart(bytes[colon + 1])
          && colon - XMLNS.length >= from
          && Arrays.equals(bytes, colon - XMLNS.length, colon, XMLNS, 0, XMLNS.length)) {
        return false;
      }
    }
    return true;
  }

  /** Aalto lets a name start with a colon, and any character of a name follow one. */
  private static boolean isPlainName(@Nullable String prefix, String localName, XmlLimits limits) {
    if (prefix == null || prefix.isEmpty()) {
      return localName.length() < limits.nameLength() && localName.charAt(0) != ':';
    }
    return prefix.length() + localName.length() < limits.nameLength()
        && !prefix.equals(XMLConstants.XMLNS_ATTRIBUTE)
        && !localName.isEmpty()
        && startsAName(localName.charAt(0));
  }

  /** By every edition of XML 1.0, of which the fourth is the strictest. */
  private static boolean startsAName(char c) {
    return c < 0x80
        ? c != ':' && XmlChars.isNameStart(c)
        : !Character.isSurrogate(c) && com.ctc.wstx.util.XmlChars.is10NameStartChar(c);
  }

  /**
   * Neither unbinds a prefix, nor binds one that is reserved, nor binds to what is. Aalto also
   * leaves the line ends and tabs in a URI as they are.
   */
  private static boolean isPlainDeclaration(
      @Nullable String prefix, @Nullable String uri, XmlLimits limits) {
    return (uri == null || uri.chars().allMatch(c -> c >= ' '))
        && !XMLConstants.XML_NS_URI.equals(uri)
        && !XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(uri)
        && (prefix == null
            || prefix.isEmpty()
            || (!isAbsent(uri)
                && !prefix.startsWith(XMLConstants.XML_NS_PREFIX)
                && prefix.length() + XMLNS.length < limits.nameLength()));
  }

  /** Two prefixes may mean one namespace, and so two names one attribute. */
  private static boolean repeatsAnEarlierOne(XMLStreamReader tag, int attribute) {
    for (int earlier = 0; earlier < attribute; earlier++) {
      if (tag.getAttributeLocalName(earlier).equals(tag.getAttributeLocalName(attribute))
          && tag.getAttributeNamespace(attribute).equals(tag.getAttributeNamespace(earlier))) {
        return true;
      }
    }
    return false;
  }

  private static boolean isAbsent(@Nullable String text) {
    return text == null || text.isEmpty();
  }
}
