package dev.spillway.xml.inspect;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The general entities of a document, and how much work each is to expand. */
public final class DeclaredEntities {
  /** For a document with no DOCTYPE. */
  public static final DeclaredEntities NONE =
      new DeclaredEntities(Map.of(), Set.of(), "", InternalSubset.NONE);

  private static final Pattern REFERENCE = Pattern.compile("&([^#&;\\s]+);");
  private static final int DEEPEST = 400;
  private static final long ENDLESS = Long.MAX_VALUE / 4;

  private final Map<String, String> internal;
  private final Set<String> external;
  private final String unread;
  private final InternalSubset subset;
  private final Map<String, Long> costs = new HashMap<>();

  /**
   * Creates the table.
   *
   * @param internal the replacement text of each internal entity
   * @param external the names of the external parsed entities
   * @param unread the system id of a part of the DTD that could not be had, or the empty string
   */
  public DeclaredEntities(
      Map<String, String> internal, Set<String> external, String unread, InternalSubset subset) {
    this.subset = subset;
    this.internal = internal;
    this.external = external;
    this.unread = unread;
  }

  public boolean isInternal(String name) {
    return internal.containsKey(name);
  }

  boolean isExternal(String name) {
    return external.contains(name);
  }

  InternalSubset subset() {
    return subset;
  }

  String unread() {
    return unread;
  }

  /** The characters that expanding an internal entity reads, those of inner references included. */
  public long cost(String name) {
    return cost(name, 0);
  }

  private long cost(String name, int depth) {
    Long known = costs.get(name);
    String text = internal.get(name);
    if (known != null || text == null) {
      return known == null ? 0 : known;
    } else if (depth > DEEPEST) {
      return ENDLESS;
    }
    costs.put(name, 0L); // An entity that holds itself costs no more: the parser stops there.
    long cost = text.length();
    for (Matcher inner = REFERENCE.matcher(text); inner.find(); ) {
      cost = Math.min(ENDLESS, cost + cost(inner.group(1), depth + 1));
    }
    costs.put(name, cost);
    return cost;
  }
}
