package dev.spillway.ingest.mapping.value;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How a mapping says that values are written.
 *
 * @param formats patterns of {@link DateTimeFormatter}; none for ISO 8601
 * @param zone that of a timestamp which has none
 * @param locale for the separators in numbers and the names in dates; null for the standard forms
 */
public record Notation(List<String> formats, ZoneId zone, @Nullable Locale locale) {
  public static final Notation STANDARD = new Notation(List.of(), ZoneOffset.UTC, null);
}
