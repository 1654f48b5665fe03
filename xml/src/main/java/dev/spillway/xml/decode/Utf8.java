package dev.spillway.xml.decode;

/** Checks UTF-8 as strictly as XML does, since Aalto accepts overlong forms. */
public final class Utf8 {
  private Utf8() {}

  /** True if the bytes are UTF-8 in its shortest form, with no surrogate, U+FFFE or U+FFFF. */
  public static boolean isValid(byte[] bytes, int from, int to) {
    for (int i = Words.skipAscii(bytes, from, to); i < to; i = Words.skipAscii(bytes, i, to)) {
      int lead = bytes[i++] & 0xFF;
      int following = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
      if (lead < 0xC2 || lead > 0xF4 || following > to - i) {
        return false;
      }
      int codePoint = lead & (0x3F >> following);
      for (int end = i + following; i < end; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
          return false;
        }
        codePoint = (codePoint << 6) | (bytes[i] & 0x3F);
      }
      if (following > 1 && !isAllowed(codePoint, following)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isAllowed(int codePoint, int following) {
    return following == 2
        ? codePoint >= 0x800 && codePoint <= 0xFFFD && !Character.isSurrogate((char) codePoint)
        : codePoint >= 0x10000 && codePoint <= Character.MAX_CODE_POINT;
  }
}
