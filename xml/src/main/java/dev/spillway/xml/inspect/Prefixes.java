package dev.spillway.xml.inspect;

import dev.spillway.xml.option.Repair;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import javax.xml.XMLConstants;

/** Follows which prefixes are declared, so that one that is not can be repaired. */
final class Prefixes {
  private static final String DECLARES = XMLConstants.XMLNS_ATTRIBUTE + ":";

  /** The depth of the outermost open element that declares each. */
  private final Map<String, Integer> declared = new HashMap<>();

  private final Set<String> usedInTag = new LinkedHashSet<>();
  private Set<String> around = Set.of();
  private int depth;

  void use(Set<String> outer) {
    around = outer;
  }

  /** Starts the tag of an element that has so many open ones around it. */
  void startTag(String name, int open) {
    depth = open;
    if (!declared.isEmpty()) {
      declared.values().removeIf(declaredAt -> declaredAt >= open);
    }
    note(name);
  }

  /** Takes the name of that element or of one of its attributes. */
  void note(String name) {
    int colon = name.indexOf(':');
    if (name.startsWith(DECLARES)) {
      declared.putIfAbsent(name.substring(colon + 1), depth);
    } else if (colon > 0) {
      usedInTag.add(name.substring(0, colon));
    }
  }

  /**
   * Returns the declarations to add to the tag. Without the repair there are none, and the parser
   * says what is wrong.
   */
  String endTag(Verdicts verdicts) {
    String added = "";
    for (String prefix : usedInTag) {
      if (!declared.containsKey(prefix)
          && !around.contains(prefix)
          && !prefix.equals(XMLConstants.XML_NS_PREFIX)
          && verdicts.repairs(Repair.PREFIXES)) {
        declared.put(prefix, depth);
        added += " " + DECLARES + prefix + "='" + Repair.UNDECLARED + prefix + "'";
      }
    }
    usedInTag.clear();
    return added;
  }
}
