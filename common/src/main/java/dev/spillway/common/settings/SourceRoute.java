package dev.spillway.common.settings;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One entry of {@code sources.routes}.
 *
 * @param start that of the paths or URLs which it takes
 * @param name that of a feed, or else of a mapping
 */
public record SourceRoute(String start, boolean toFeed, String name) {
  private static final Pattern ENTRY = Pattern.compile("(.+?)\\s*=\\s*(feed|mapping):\\s*(\\S.*)");

  /** A URL may have a user only for SFTP, and never a password. */
  private static final Pattern START =
      Pattern.compile("(?i)(/|file:/).*|((s3|https?)://|sftp://([^/:@]+@)?)[^/@\\s]+(/.*)?");

  static final SettingType<List<SourceRoute>> LIST =
      new SettingType<>(
          "entries such as s3://drop/prices/=feed:shop or /data/camt/=mapping:bank, with commas, no password, and no start twice",
          SourceRoute::parse,
          List.of());

  private static Optional<List<SourceRoute>> parse(String text) {
    Map<String, SourceRoute> routes = new LinkedHashMap<>();
    for (String entry : text.split(",", -1)) {
      Matcher parts = ENTRY.matcher(entry.strip());
      if (parts.matches() && START.matcher(parts.group(1)).matches()) {
        SourceRoute route =
            new SourceRoute(parts.group(1), parts.group(2).equals("feed"), parts.group(3));
        // A name with another entry in it has lost a comma.
        if (route.name().matches(".*=\\s*(feed|mapping):.*")
            || routes.put(route.start(), route) != null) {
          return Optional.empty();
        }
      } else if (!entry.isBlank()) {
        return Optional.empty();
      }
    }
    return Optional.of(List.copyOf(routes.values()));
  }
}
