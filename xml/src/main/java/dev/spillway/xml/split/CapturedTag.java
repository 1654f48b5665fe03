package dev.spillway.xml.split;

import static java.util.Objects.requireNonNull;

import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import dev.spillway.xml.fault.Place;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A handler that keeps the one start tag that it is given. */
final class CapturedTag implements SaxHandler {
  private final Map<String, String> declared = new HashMap<>();
  private final TagCopy.@Nullable Entry label;
  private @Nullable TagCopy tag;

  /** Takes an attribute to add to the tag. */
  CapturedTag(TagCopy.@Nullable Entry label) {
    this.label = label;
  }

  TagCopy tag() {
    return requireNonNull(tag);
  }

  /** Returns the element as an ancestor of what follows. */
  Ancestor inside(@Nullable Ancestor parent, Place place, RecordSelector selector) {
    Map<String, String> namespaces = parent == null ? Map.of() : parent.namespaces();
    if (!declared.isEmpty()) {
      Map<String, String> all = new HashMap<>(namespaces);
      all.putAll(declared);
      all.values().removeIf(String::isEmpty);
      namespaces = Map.copyOf(all);
    }
    String space = tag().attribute("xml:space");
    List<TagCopy.Entry> asked =
        tag().entries().stream()
            .filter(entry -> selector.asksAncestorsFor(entry.name().localName()))
            .toList();
    return new Ancestor(
        new TagCopy(tag().name(), asked),
        namespaces,
        space == null ? parent != null && parent.preservesSpace() : space.equals("preserve"),
        place);
  }

  @Override
  public void resetDocument() {
    declared.clear();
  }

  @Override
  public void startPrefixMapping(String prefix, String uri) {
    declared.put(prefix, uri);
  }

  @Override
  public void startElement(StartTag given) {
    tag = label == null ? TagCopy.of(given) : TagCopy.of(given).with(label);
  }
}
