package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A location on a server. The path of an {@code http} or {@code https} URL is percent-encoded; that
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
  private static final Pattern SECRET_NAME =
      Pattern.compile(
          "(?i)[?&][^=&]*(token|key|sig|secret|pass|pwd|auth|credential|session)[^=&]*=");

  /** Reads a URL of a scheme that Spillway knows. A failure does not repeat its secrets. */
  public static Url parse(String location) {
    Matcher parts = PARTS.matcher(location);
    String scheme = parts.matches() ? parts.group(1).toLowerCase(Locale.ROOT) : "";
    if (!PORTS.containsKey(scheme)) {
      throw Failure.input(
          Locations.shown(location)
              + ": a URL must start with https://, http://, s3://, sftp:// or file:");
    }
    String host = parts.group(3).toLowerCase(Locale.ROOT).replaceFirst(PORTS.get(scheme) + "$", "");
    boolean web = scheme.startsWith("http");
    String rest = web ? parts.group(4).replaceFirst("(?s)#.*", "") : parts.group(4);
    int query = web && rest.contains("?") ? rest.indexOf('?') : rest.length();
    if (!host.matches(Locations.HOST)
        || (host.matches(".*:[0-9]+") && Integer.parseInt(host.replaceFirst(".*:", "")) > 65_535)
        || !(query == 0 || rest.startsWith("/"))
        || location.chars().anyMatch(Character::isISOControl)) {
      throw Failure.input(Locations.shown(location) + ": this is no possible URL");
    }
    return new Url(
        scheme,
        requireNonNullElse(parts.group(2), ""),
        host,
        query == 0 ? "/" : rest.substring(0, query),
        rest.substring(query));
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
    String folder = prefix.path.endsWith("/") ? prefix.path : prefix.path + "/";
    String plain =
        isWeb()
            ? path.replaceAll("(?i)%(25)*2e", ".").replaceAll("(?i)%(25)*(2f|5c)|\\\\", "/")
            : path.replace('\\', '/');
    return scheme.equals(prefix.scheme)
        && host.equals(prefix.host)
        && (prefix.user.isEmpty() || isWeb() || prefix.user.equals(user))
        && (path.equals(prefix.path) || path.startsWith(folder))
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
}
