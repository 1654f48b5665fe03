package dev.spillway.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * What jobs and edits do to the nodes of one collection when they run one by one, in their order.
 * It knows nothing of stamps: after a replay, it simply runs the whole story again.
 */
final class Model {
  /**
   * Where a node is that was moved by hand, and then had a record with no parent: it may stay or go
   * to the folder.
   */
  static final String EITHER = "either";

  /** One record; {@code category} is null for one that deletes. */
  static final class Item {
    final String key;
    final String category;
    final Map<String, List<String>> attributes = new TreeMap<>();
    final Map<String, String> own = new TreeMap<>();
    Map<String, String> extendedData;
    boolean rejected;

    Item(String key, String category) {
      this.key = key;
      this.category = category;
    }

    Item copy() {
      Item copy = new Item(key, category);
      copy.attributes.putAll(attributes);
      copy.own.putAll(own);
      copy.extendedData = extendedData;
      return copy;
    }
  }

  /** A node. {@code own} has its name, description and parent's key. */
  static final class Entry {
    final Map<String, String> own = new TreeMap<>();
    final Map<String, Map<String, List<String>>> categories = new TreeMap<>();
    final Map<String, Map<String, String>> shares = new LinkedHashMap<>();
    final Map<String, String> addedByHand = new TreeMap<>();
    String place = "folder";

    Map<String, String> extendedData() {
      Map<String, String> all = new TreeMap<>();
      shares.values().forEach(all::putAll);
      all.putAll(addedByHand);
      return all;
    }
  }

  private final List<Consumer<Map<String, Entry>>> story = new ArrayList<>();

  /** Adds a job. A sync keeps the keys of some items, and null stands for no sync. */
  void job(List<Item> items, List<Item> syncTo) {
    story.add(
        nodes -> {
          items.stream().filter(item -> !item.rejected).forEach(item -> apply(item, nodes));
          if (syncTo != null) {
            nodes.keySet().retainAll(syncTo.stream().map(item -> item.key).toList());
          }
        });
  }

  void edit(String key, Consumer<Entry> change) {
    story.add(nodes -> change.accept(nodes.get(key)));
  }

  void delete(String key) {
    story.add(nodes -> nodes.remove(key));
  }

  void forgetLast() {
    story.remove(story.size() - 1);
  }

  Map<String, Entry> nodes() {
    Map<String, Entry> nodes = new TreeMap<>();
    story.forEach(step -> step.accept(nodes));
    return nodes;
  }

  private static void apply(Item item, Map<String, Entry> nodes) {
    if (item.category == null) {
      nodes.remove(item.key);
      return;
    }
    Entry node = nodes.computeIfAbsent(item.key, key -> new Entry());
    node.categories.computeIfAbsent(item.category, name -> new TreeMap<>()).putAll(item.attributes);
    node.own.putAll(item.own);
    if (item.own.containsKey("parent") && node.place.equals("box")) {
      node.place = EITHER;
    }
    if (item.extendedData != null) {
      node.shares.remove(item.category);
      node.shares.put(item.category, item.extendedData);
      node.addedByHand.clear();
    }
  }
}
