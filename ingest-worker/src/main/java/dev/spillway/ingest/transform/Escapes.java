package dev.spillway.ingest.transform;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The escapes of URLs, HTML and JavaScript, with OScript's choice of characters, which no library
 * shares.
 */
final class Escapes {
  private static final Pattern JAVASCRIPT_ESCAPE =
      Pattern.compile("(?s)\\\\(?:x(\\p{XDigit}{2})|u(\\p{XDigit}{4})|(.|$))");

  private Escapes() {}

  /** Escapes each byte of UTF-8 that is neither a letter, a digit nor among {@code kept}. */
  static String percent(String text, String kept) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : text.getBytes(UTF_8)) {
      escaped.append(
          isAlphanumeric(b) || kept.indexOf(b) >= 0
              ? String.valueOf((char) b)
              : "%%%02X".formatted(b));
    }
    return escaped.toString();
  }

  /** By way of Latin-1, since URLDecoder would replace bytes that are not UTF-8 without a word. */
  static String unescapeUrl(String text) {
    return utf8(
        URLDecoder.decode(new String(text.getBytes(UTF_8), ISO_8859_1), ISO_8859_1)
            .getBytes(ISO_8859_1));
  }

  static String utf8(byte[] bytes) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("the bytes that it stands for are not UTF-8", e);
    }
  }

  static String html(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  static String javaScript(String text) {
    return text.chars()
        .mapToObj(
            c ->
                isAlphanumeric(c)
                    ? Character.toString(c)
                    : c < 0x80 ? "\\x%02x".formatted(c) : "\\u%04x".formatted(c))
        .collect(joining());
  }

  static String unescapeJavaScript(String text) {
    return JAVASCRIPT_ESCAPE
        .matcher(text)
        .replaceAll(
            escape -> {
              String letter = escape.group(3);
              if (letter == null) {
                return Matcher.quoteReplacement(
                    String.valueOf(
                        (char)
                            Integer.parseInt(
                                requireNonNullElse(escape.group(1), escape.group(2)), 16)));
              } else if (letter.matches("[xu0-9]?")) {
                throw new IllegalArgumentException("it has an escape that is incomplete or octal");
              }
              int named = "bfnrtv".indexOf(letter);
              return Matcher.quoteReplacement(
                  named < 0 ? letter : "\b\f\n\r\t\13".substring(named, named + 1));
            });
  }

  private static boolean isAlphanumeric(int c) {
    return c > 0 && c < 0x80 && Character.isLetterOrDigit(c);
  }
}
