package dev.spillway.xml.event;

import dev.spillway.common.api.Internal;

/** A {@link Name} that may be kept. */
@Internal
public record ElementName(String uri, String prefix, String localName) implements Name {
  public static ElementName copyOf(Name name) {
    return new ElementName(name.uri(), name.prefix(), name.localName());
  }

  /** Takes apart a name as it is written, whose namespace is not known. */
  public static ElementName written(String qName) {
    int colon = qName.indexOf(':');
    return colon < 1
        ? new ElementName("", "", qName)
        : new ElementName("", qName.substring(0, colon), qName.substring(colon + 1));
  }
}
