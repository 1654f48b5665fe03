package dev.spillway.xml.event;

import dev.spillway.common.api.Internal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** A {@link StartTag} that may be kept. */
@Internal
public record TagCopy(ElementName name, List<Entry> entries) implements StartTag {
  /** An attribute. */
  public record Entry(ElementName name, String value) {}

  public static TagCopy of(StartTag tag) {
    List<Entry> entries = new ArrayList<>(tag.attributeCount());
    for (int i = 0; i < tag.attributeCount(); i++) {
      entries.add(
          new Entry(
              new ElementName(
                  tag.attributeUri(i), tag.attributePrefix(i), tag.attributeLocalName(i)),
              tag.attributeValue(i)));
    }
    return new TagCopy(ElementName.copyOf(tag), Collections.unmodifiableList(entries));
  }

  /** The same with one more attribute. */
  public TagCopy with(Entry more) {
    return new TagCopy(name, Stream.concat(entries.stream(), Stream.of(more)).toList());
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
    return entries.size();
  }

  @Override
  public String attributeUri(int index) {
    return entries.get(index).name().uri();
  }

  @Override
  public String attributePrefix(int index) {
    return entries.get(index).name().prefix();
  }

  @Override
  public String attributeLocalName(int index) {
    return entries.get(index).name().localName();
  }

  @Override
  public String attributeValue(int index) {
    return entries.get(index).value();
  }
}
