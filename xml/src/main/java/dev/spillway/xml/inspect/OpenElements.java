package dev.spillway.xml.inspect;

import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The elements that are open, and what it means when an end tag does not match the innermost. */
public final class OpenElements {
  /** An element whose start tag has been read. */
  public record Open(String name, Place place) {}

  /** Elements that HTML leaves open. */
  private static final Set<String> HTML_VOID =
      Set.of("br", "hr", "img", "input", "meta", "link", "area", "base", "col", "embed", "wbr");

  private OpenElements() {}

  /** Returns the index of the innermost open element of a name, or -1. */
  static int find(List<Open> open, String name) {
    int index = open.size() - 1;
    while (index >= 0 && !open.get(index).name().equals(name)) {
      index--;
    }
    return index;
  }

  /** Explains an end tag at {@code place} that does not close the last of the open elements. */
  public static XmlFault mismatch(List<Open> open, String name, Place place) {
    if (open.isEmpty()) {
      return new XmlFault(
          place, "</" + name + "> closes no element", "Remove it, or add its start tag.");
    }
    Open innermost = open.get(open.size() - 1);
    int match = find(open, name);
    if (match < 0) {
      return new XmlFault(
          place,
          "</" + name + "> does not match <" + innermost.name() + "> at " + innermost.place(),
          name.equalsIgnoreCase(innermost.name())
              ? "Letter case matters in XML: write </" + innermost.name() + ">."
              : "Correct its name, remove it, or add its start tag.");
    }
    Open culprit =
        open.subList(match + 1, open.size()).stream()
            .filter(OpenElements::isHtmlVoid)
            .findFirst()
            .orElse(innermost);
    String tag = culprit.name();
    return new XmlFault(
        culprit.place(),
        "<" + tag + "> is left open: </" + name + "> at line " + place.line() + " comes first",
        isHtmlVoid(culprit)
            ? "HTML allows that, XML does not: write it as <"
                + tag
                + "/>, or put the HTML into a CDATA section."
            : "Add </" + tag + ">, or write it as <" + tag + "/> if it is empty.");
  }

  /** Explains XML that ends at {@code place} while an element is open. */
  public static XmlFault cutOff(Open innermost, Place place) {
    return TextCopier.cutOff(
        place,
        "inside <" + innermost.name() + ">, which starts at line " + innermost.place().line());
  }

  private static boolean isHtmlVoid(Open element) {
    return HTML_VOID.contains(element.name().toLowerCase(Locale.ROOT));
  }
}
