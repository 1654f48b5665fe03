package dev.spillway.xml.split;

import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Place;
import java.util.Map;

/**
 * An element that is open around a record.
 *
 * @param tag has only the attributes that the {@link RecordSelector} asks for
 * @param namespaces the URI of each prefix in scope inside it
 * @param preservesSpace whether {@code xml:space="preserve"} holds inside it
 */
public record Ancestor(
    TagCopy tag, Map<String, String> namespaces, boolean preservesSpace, Place place) {
  public ElementName name() {
    return tag.name();
  }
}
