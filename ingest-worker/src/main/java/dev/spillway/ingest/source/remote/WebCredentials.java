package dev.spillway.ingest.source.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.Url;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The setting {@code http.credentials}: for the start of a URL, a header's value or a query. */
final class WebCredentials {
  private record Entry(Url prefix, String secret) {}

  private final List<Entry> entries = new ArrayList<>();

  WebCredentials(Settings settings) {
    for (String entry :
        settings.get(KnownSettings.HTTP_CREDENTIALS).split(",\\s*(?=https?://)", -1)) {
      String[] prefixAndSecret = entry.strip().split("\\s+", 2);
      if (prefixAndSecret.length == 2) {
        entries.add(new Entry(Url.parse(prefixAndSecret[0]), prefixAndSecret[1]));
      }
    }
  }

  /** The value of the header Authorization, from the URL itself or from the setting. */
  Optional<String> authorization(Url url) {
    return url.user().isEmpty()
        ? secret(url, false).map(secret -> secret.matches("[^ :]*:.*") ? basic(secret) : secret)
        : Optional.of(basic(Url.unescaped(url.user())));
  }

  /** The URL's query, with what the setting adds to it. */
  String query(Url url) {
    return url.query()
        + secret(url, true)
            .map(more -> (url.query().isEmpty() ? "?" : "&") + more.substring(1))
            .orElse("");
  }

  private Optional<String> secret(Url url, boolean query) {
    return entries.stream()
        .filter(entry -> url.isWithin(entry.prefix()) && entry.secret().startsWith("?") == query)
        .max(Comparator.comparingInt(entry -> entry.prefix().path().length()))
        .map(Entry::secret);
  }

  private static String basic(String userAndPassword) {
    return "Basic " + Base64.getEncoder().encodeToString(userAndPassword.getBytes(UTF_8));
  }
}
