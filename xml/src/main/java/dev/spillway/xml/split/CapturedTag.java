package dev.spillway.xml.split;

import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.Place;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A handler for one start tag, and afterwards that tag. */
final class CapturedTag implements SaxHandler, StartTag {
  private record Attribute(ElementName name, String value) {}

  private final Map<String, String> declared = new HashMap<>();
  private final List<Attribute> attributes = new ArrayList<>();
  private ElementName name = new ElementName("", "", "");

  /** Returns this element as an ancestor of what follows. */
  Ancestor inside(@Nullable Ancestor parent, Place place) {
    Map<String, String> namespaces = parent == null ? Map.of() : parent.namespaces();
    if (!declared.isEmpty()) {
      Map<String, String> all = new HashMap<>(namespaces);
      all.putAll(declared);
      all.values().removeIf(String::isEmpty);
      namespaces = Map.copyOf(all);
    }
    String space = attribute("xml:space");
    return new Ancestor(
        name,
        namespaces,
        space == null ? parent != null && parent.preservesSpace() : space.equals("preserve"),
        place);
  }

  @Override
  public void resetDocument() {
    declared.clear();
    attributes.clear();
  }

  @Override
  public void startPrefixMapping(String prefix, String uri) {
    declared.put(prefix, uri);
  }

  @Override
  public void startElement(StartTag tag) {
    name = ElementName.copyOf(tag);
    for (int i = 0; i < tag.attributeCount(); i++) {
      attributes.add(
          new Attribute(
              new ElementName(
                  tag.attributeUri(i), tag.attributePrefix(i), tag.attributeLocalName(i)),
              tag.attributeValue(i)));
    }
  }

  @Override
  public String uri() {
    return name.uri();
  }

  @Override
  public String prefix() {
    return name.prefix();
  }

  @Override
  public String localName() {
    return name.localName();
  }

  @Override
  public int attributeCount() {
    return attributes.size();
  }

  @Override
  public String attributeUri(int index) {
    return attributes.get(index).name().uri();
  }

  @Override
  public String attributePrefix(int index) {
    return attributes.get(index).name().prefix();
  }

  @Override
  public String attributeLocalName(int index) {
    return attributes.get(index).name().localName();
  }

  @Override
  public String attributeValue(int index) {
    return attributes.get(index).value();
  }
}
