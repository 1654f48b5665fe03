package dev.spillway.ingest.mapping.path;

import dev.spillway.xml.option.Repair;
import org.jspecify.annotations.Nullable;

/**
 * A name in a path.
 *
 * @param prefix as the path writes it, or empty
 * @param uri what the mapping says the prefix means; null if it does not say
 * @param localName the name, or {@code *} for any
 */
public record NameTest(String prefix, @Nullable String uri, String localName) {
  public static final String ANY = "*";

  public boolean isWildcard() {
    return localName.equals(ANY);
  }

  /**
   * Whether a name fits.
   *
   * @param plain whether a test without a prefix may take this name
   */
  public boolean matches(String itsUri, String itsPrefix, String itsLocalName, boolean plain) {
    if (!localName.equals(itsLocalName) && !isWildcard()) {
      return false;
    } else if (prefix.isEmpty()) {
      return plain || isWildcard();
    }
    return (uri == null || itsUri.startsWith(Repair.UNDECLARED))
        ? prefix.equals(itsPrefix)
        : uri.equals(itsUri);
  }
}
