package dev.spillway.xml.inspect;

/** The classes of characters in the XML recommendation, fifth edition. */
public final class XmlChars {
  private XmlChars() {}

  public static boolean isSpace(int c) {
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
  }

  /** For a UTF-16 unit; a high surrogate stands for the character that it starts. */
  public static boolean isNameStart(int c) {
    if (c < 0x80) {
      return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == ':';
    }
    return (c >= 0xC0 && c <= 0x2FF && c != 0xD7 && c != 0xF7)
        || (c >= 0x370 && c <= 0x1FFF && c != 0x37E)
        || c == 0x200C
        || c == 0x200D
        || (c >= 0x2070 && c <= 0x218F)
        || (c >= 0x2C00 && c <= 0x2FEF)
        || (c >= 0x3001 && c <= 0xDB7F)
        || (c >= 0xF900 && c <= 0xFDCF)
        || (c >= 0xFDF0 && c <= 0xFFFD);
  }

  /** Whether a UTF-16 unit may stand in a name after its start. */
  public static boolean isName(int c) {
    return isNameStart(c)
        || (c >= '0' && c <= '9')
        || c == '-'
        || c == '.'
        || c == 0xB7
        || (c >= 0x300 && c <= 0x36F)
        || c == 0x203F
        || c == 0x2040;
  }

  /** Whether a character reference may stand for this code point. */
  public static boolean mayBeReferenced(int c, boolean xml11) {
    if (c < 0x20) {
      return xml11 ? c > 0 : isSpace(c);
    }
    return c < 0xD800 || (c >= 0xE000 && c <= 0xFFFD) || (c >= 0x10000 && c <= 0x10FFFF);
  }

  /** Whether this code point may be written as itself. */
  static boolean mayBeWritten(int c, boolean xml11) {
    return mayBeReferenced(c, false) && !(xml11 && c >= 0x7F && c <= 0x9F && c != 0x85);
  }

  /** Names a character in a message. */
  static String describe(int c) {
    return c > ' ' && c < 0x7F ? "\"" + (char) c + "\"" : "U+%04X".formatted(c);
  }
}
