package dev.spillway.xml.event;

import dev.spillway.common.value.Assoc;
import org.jspecify.annotations.Nullable;

/**
 * An element's name and attributes, valid only during the callback that it is passed to. Attributes
 * count from 0, include the DTD's defaults, and leave out namespace declarations.
 */
public interface StartTag extends Name {
  int attributeCount();

  String attributeUri(int index);

  String attributePrefix(int index);

  String attributeLocalName(int index);

  String attributeValue(int index);

  /** An attribute's name as it is written. */
  default String attributeQName(int index) {
    String prefix = attributePrefix(index);
    return prefix.isEmpty() ? attributeLocalName(index) : prefix + ":" + attributeLocalName(index);
  }

  /** The value of the attribute that is written with this name, or null. */
  default @Nullable String attribute(String qName) {
    for (int i = 0; i < attributeCount(); i++) {
      if (attributeQName(i).equals(qName)) {
        return attributeValue(i);
      }
    }
    return null;
  }

  /** A copy of the attributes, by their written names. */
  default Assoc attributes() {
    Assoc attributes = new Assoc();
    for (int i = 0; i < attributeCount(); i++) {
      attributes.put(attributeQName(i), attributeValue(i));
    }
    return attributes;
  }
}
