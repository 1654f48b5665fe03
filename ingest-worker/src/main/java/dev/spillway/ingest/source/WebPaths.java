package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** What a browser makes of the path and query of a URL. Java's own URI refuses much of it. */
final class WebPaths {
  private static final Pattern ROOTLESS =
      Pattern.compile("(?i)^https?://" + Locations.HOST + "(?=[?#])");
  private static final Pattern BARE_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");
  private static final String NOT_IN_A_QUERY = "\"<>\\^`{|}";

  private WebPaths() {}

  /** Puts "/" between a host and a query, so that an "@" in that is not taken to end a user. */
  static String withRoot(String location) {
    return ROOTLESS.matcher(location).replaceFirst("$0/");
  }

  /** Follows each "." and "..", also an escaped one. A backslash is a slash. */
  static String withoutDots(String path) {
    Deque<String> names = new ArrayDeque<>();
    boolean endsInDots = false;
    for (String name : path.substring(1).split("[/\\\\]", -1)) {
      String plain = name.replaceAll("(?i)%2e", ".");
      endsInDots = plain.equals(".") || plain.equals("..");
      if (plain.equals("..")) {
        names.pollLast();
      } else if (!endsInDots) {
        names.add(name);
      }
    }
    if (endsInDots) {
      names.add("");
    }
    return "/" + String.join("/", names);
  }

  static String escapedPath(String path) {
    return escaped(path, NOT_IN_A_QUERY + "[]");
  }

  static String escapedQuery(String query) {
    return escaped(query, NOT_IN_A_QUERY);
  }

  /** The escapes that are there stay as they are, since a signature may cover them. */
  private static String escaped(String text, String unsafe) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : BARE_PERCENT.matcher(text).replaceAll("%25").getBytes(UTF_8)) {
      escaped.append(
          b > ' ' && unsafe.indexOf(b) < 0
              ? String.valueOf((char) b)
              : "%" + HexFormat.of().withUpperCase().toHexDigits(b));
    }
    return escaped.toString();
  }
}
