package dev.spillway.xml.option;

import dev.spillway.common.api.Internal;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** A kind of damage that is mended on request, and counted. */
@Internal
public enum Repair {
  /** An ampersand that starts no reference is taken as text. */
  AMPERSANDS,
  /** A character that XML forbids is removed, whether raw or written as a reference. */
  CONTROL_CHARS,
  /** An undeclared entity that HTML defines is expanded. */
  HTML_ENTITIES,
  /** References to the two halves of a surrogate pair become one character. */
  SURROGATES,
  /** A prefix that nothing declares is taken as it is written. */
  PREFIXES,
  /** A DOCTYPE that is broken is passed over, with all that it declares. */
  DOCTYPE;

  /** Starts the namespace that {@link #PREFIXES} gives a prefix; the prefix follows. */
  public static final String UNDECLARED = "urn:spillway:undeclared:";

  /** The name on the command line. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static Optional<Repair> ofLabel(String label) {
    return Arrays.stream(values()).filter(repair -> repair.label().equals(label)).findFirst();
  }
}
