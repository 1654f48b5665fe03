package dev.spillway.xml.parse;

import dev.spillway.xml.event.SaxHandler;
import java.io.IOException;
import java.util.Map;
import javax.xml.XMLConstants;

/** The namespaces that are declared around and inside a fragment. */
final class Scopes {
  /** Each is searched in turn. */
  private static final int MOST = 200;

  private final String[] prefixes = new String[MOST];
  private final String[] uris = new String[MOST];
  private Map<String, String> around = Map.of();
  private int size;

  /** Changes whenever a prefix may have changed its meaning. */
  private long number;

  void begin(Map<String, String> outer) {
    if (size > 0 || !around.equals(outer)) {
      number++;
    }
    around = outer;
    size = 0;
  }

  /** How many declarations of the fragment's own are in force. */
  int size() {
    return size;
  }

  /** Takes no declaration that a rule of XML is about. */
  void declare(String prefix, String uri) throws Unusual {
    Unusual.unless(
        size < MOST
            && (prefix.isEmpty() || !uri.isEmpty())
            && !prefix.startsWith(XMLConstants.XML_NS_PREFIX)
            && !uri.equals(XMLConstants.XML_NS_URI)
            && !uri.equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI));
    prefixes[size] = prefix;
    uris[size++] = uri;
    number++;
  }

  /** Tells a handler of the declarations after the first so many. */
  void announce(int outer, SaxHandler handler) throws IOException {
    for (int i = outer; i < size; i++) {
      handler.startPrefixMapping(prefixes[i], uris[i]);
    }
  }

  /** Ends the declarations after the first so many. */
  void end(int outer, SaxHandler handler) throws IOException {
    for (int i = outer; i < size; i++) {
      handler.endPrefixMapping(prefixes[i]);
      number++;
    }
    size = outer;
  }

  /** The namespace of an element, or of an attribute that has a prefix. */
  String uriOf(Symbol name) throws Unusual {
    if (name.scope != number) {
      name.uri = find(name.prefix);
      name.scope = number;
    }
    return name.uri;
  }

  private String find(String prefix) throws Unusual {
    for (int i = size - 1; i >= 0; i--) {
      if (prefixes[i].equals(prefix)) {
        return uris[i];
      }
    }
    String uri =
        prefix.equals(XMLConstants.XML_NS_PREFIX)
            ? XMLConstants.XML_NS_URI
            : around.getOrDefault(prefix, "");
    Unusual.unless(prefix.isEmpty() || !uri.isEmpty());
    return uri;
  }
}
