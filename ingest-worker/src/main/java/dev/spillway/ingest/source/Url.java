package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import java.net.IDN;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A location on a server. The path of an {@code http} or {@code https} URL may hold escapes; that
 * of any other is as the server has it, and has no query.
 *
 * @param user all before "@", which may hold a password
 * @param host with any port but the scheme's own
 * @param path starts with "/"
 * @param query empty, or starts with "?"
 */
public record Url(String scheme, String user, String host, String path, String query) {
  private static final Pattern PARTS =
      Pattern.compile("(?is)([a-z][a-z0-9+.-]*)://(?:([^/]*)@)?([^/?#]*)(.*)");
  private static final Map<String, String> PORTS =
      Map.of("http", ":80", "https", ":443", "sftp", ":22", "s3", ":");
  private static final Pattern ESCAPE = Pattern.compile("%\\p{XDigit}{2}");
  private static final Pattern SECRET_NAME =
      Pattern.compile(
          "(?i)[?&][^=&]*(token|key|sig|secret|pass|pwd|auth|credential|session)[^=&]*=");

  /**
   * Reads a URL of a scheme that Spillway knows, and one of the web as a browser does. A failure
   * does not repeat its secrets.
   */
  public static Url parse(String given) {
    String location = isWeb(given) ? WebPaths.withRoot(given.stripTrailing()) : given;
    Matcher parts = PARTS.matcher(location);
    String scheme = parts.matches() ? parts.group(1).toLowerCase(Locale.ROOT) : "";
    if (!PORTS.containsKey(scheme)) {
      throw Failure.input(
          Locations.shown(location)
              + ": a URL must start with https://, http://, s3://, sftp:// or file:");
    }
    String host = inAscii(parts.group(3)).replaceFirst("(" + PORTS.get(scheme) + "|:)$", "");
    boolean web = isWeb(location);
    String rest = web ? parts.group(4).replaceFirst("(?s)#.*", "") : parts.group(4);
    int query = web && rest.contains("?") ? rest.indexOf('?') : rest.length();
    if (!host.matches(Locations.HOST)
        || (host.matches(".*:[0-9]+") && Integer.parseInt(host.replaceFirst(".*:", "")) > 65_535)
        || !(query == 0 || rest.startsWith("/"))
        || location.chars().anyMatch(Character::isISOControl)) {
      throw Failure.input(Locations.shown(location) + ": this is no possible URL");
    }
    String path = query == 0 ? "/" : rest.substring(0, query);
    return new Url(
        scheme,
        requireNonNullElse(parts.group(2), ""),
        host,
        web ? WebPaths.withoutDots(path) : path,
        rest.substring(query));
  }

  /** Whether a location is on a web server. */
  public static boolean isWeb(String location) {
    return location.matches("(?is)https?://.*");
  }

  /** Where a link or a redirect from this web URL leads. */
  public Url resolve(String reference) {
    String origin = scheme + "://" + host;
    String target = reference.strip();
    if (target.matches("(?is)[a-z][a-z0-9+.-]*:.*")) {
      return parse(target);
    } else if (target.matches("(?s)[/\\\\]{2}.*")) {
      return parse(scheme + "://" + target.substring(2));
    } else if (target.matches("(?s)[/\\\\].*")) {
      return parse(origin + "/" + target.substring(1));
    } else if (target.startsWith("?")) {
      return parse(origin + path + target);
    } else if (target.isEmpty() || target.startsWith("#")) {
      return parse(origin + path + query);
    }
    return parse(origin + path.substring(0, path.lastIndexOf('/') + 1) + target);
  }

  /** What a web server is asked for, with some query in place of its own. */
  public String requested(String wholeQuery) {
    return scheme + "://" + host + WebPaths.escapedPath(path) + WebPaths.escapedQuery(wholeQuery);
  }

  public boolean isWeb() {
    return scheme.startsWith("http");
  }

  /** Whether it has a password, or a parameter that is named like one. */
  public boolean holdsSecret() {
    return (scheme.equals("sftp") ? user.contains(":") : !user.isEmpty())
        || SECRET_NAME.matcher(query).find();
  }

  /**
   * Whether it is another, or lies below it. A path that a server could read as leading upwards is
   * below nothing.
   */
  public boolean isWithin(Url prefix) {
    String own = comparablePath();
    String other = prefix.comparablePath();
    String plain =
        isWeb()
            ? path.replaceAll("(?i)%(25)*2e", ".").replaceAll("(?i)%(25)*(2f|5c)|\\\\", "/")
            : path.replace('\\', '/');
    return scheme.equals(prefix.scheme)
        && host.equals(prefix.host)
        && (prefix.user.isEmpty() || isWeb() || prefix.user.equals(user))
        && (own.equals(other) || own.startsWith(other.endsWith("/") ? other : other + "/"))
        && !plain.matches("(?s).*/\\.\\.([/;].*)?");
  }

  /** Takes the escapes out of a user or a password. A "%" that starts none stands for itself. */
  public static String unescaped(String part) {
    return URLDecoder.decode(
        part.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }

  public Url withPath(String other) {
    return new Url(scheme, user, host, other, "");
  }

  /** All of it, secrets too. */
  public String whole() {
    return scheme + "://" + (user.isEmpty() ? "" : user + "@") + host + path + query;
  }

  @Override
  public String toString() {
    return Locations.shown(whole());
  }

  /** The same whether a space or an accent was written with an escape or not. */
  private String comparablePath() {
    return isWeb()
        ? ESCAPE
            .matcher(WebPaths.escapedPath(path))
            .replaceAll(escape -> escape.group().toUpperCase(Locale.ROOT))
        : path;
  }

  /** A host as the name service knows it. One that has no such form is left to be refused. */
  private static String inAscii(String hostAndPort) {
    String name = hostAndPort.replaceFirst(":[0-9]*$", "");
    try {
      return (IDN.toASCII(name) + hostAndPort.substring(name.length())).toLowerCase(Locale.ROOT);
    } catch (IllegalArgumentException noName) {
      return hostAndPort.toLowerCase(Locale.ROOT);
    }
  }
}
