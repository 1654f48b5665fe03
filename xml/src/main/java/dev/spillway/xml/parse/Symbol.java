package dev.spillway.xml.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.decode.Words;
import dev.spillway.xml.inspect.XmlChars;
import java.util.Arrays;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;

/** A name as it is written. It is checked and decoded once, however often it comes. */
final class Symbol {
  final byte[] bytes;
  final String prefix;
  final String localName;

  /** Whether, as an attribute, it is {@code xmlns} or starts with {@code xmlns:}. */
  final boolean declares;

  /** The bytes as one word, and the bits of it that they fill; 0 if they are more than eight. */
  final long word;

  final long mask;

  /** The name that was read after this one the last time, and so is tried first. */
  @Nullable Symbol successor;

  /** The last tag that had an attribute of this name. */
  long lastTag;

  /** What the prefix meant in the scope of that number. */
  String uri = "";

  long scope = -1;

  Symbol(byte[] bytes) throws Unusual {
    String written = new String(bytes, UTF_8);
    int colon = written.indexOf(':');
    this.bytes = bytes;
    this.word = Words.at(Arrays.copyOf(bytes, 8), 0);
    this.mask = bytes.length > 8 ? 0 : -1L >>> (64 - 8 * bytes.length);
    this.prefix = colon < 0 ? "" : checked(written.substring(0, colon));
    this.localName = checked(written.substring(colon + 1));
    this.declares = (colon < 0 ? localName : prefix).equals(XMLConstants.XMLNS_ATTRIBUTE);
  }

  /** Takes only what every edition of XML 1.0 allows; the fourth is the strictest. */
  private static String checked(String part) throws Unusual {
    Unusual.unless(!part.isEmpty());
    for (int i = 0; i < part.length(); i++) {
      char c = part.charAt(i);
      if (c < 0x80) {
        Unusual.unless(c != ':' && (i == 0 ? XmlChars.isNameStart(c) : XmlChars.isName(c)));
      } else {
        Unusual.unless(
            c >= 0xC0
                && !Character.isSurrogate(c)
                && (i == 0
                    ? com.ctc.wstx.util.XmlChars.is10NameStartChar(c)
                    : com.ctc.wstx.util.XmlChars.is10NameChar(c)));
      }
    }
    return part;
  }
}
