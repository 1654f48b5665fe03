package dev.spillway.indexer.callback;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.json.Json;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One node, as it is about to be, or as it is before it is deleted. */
public final class NodeChange {
  private final @Nullable String collection;
  private final @Nullable String key;
  private final @Nullable String name;
  private final @Nullable String json;
  private final Map<String, ? extends Map<String, ?>> categories;
  private long id;
  private @Nullable Assoc extendedData;
  private @Nullable String refusal;

  /** Takes ExtendedData as JSON. */
  public NodeChange(
      long id,
      @Nullable String collection,
      @Nullable String key,
      @Nullable String name,
      @Nullable String extendedData,
      Map<String, ? extends Map<String, ?>> categories) {
    this.id = id;
    this.collection = collection;
    this.key = key;
    this.name = name;
    this.json = extendedData;
    this.categories = categories;
  }

  /** 0 before a node is created. */
  public long id() {
    return id;
  }

  /** Null for a node that was made by hand. */
  public @Nullable String collection() {
    return collection;
  }

  public @Nullable String key() {
    return key;
  }

  public @Nullable String name() {
    return name;
  }

  /** The values that the change sets, by category and attribute. They cannot be changed here. */
  public Map<String, Map<String, ?>> categories() {
    return Collections.unmodifiableMap(categories);
  }

  /** The node's ExtendedData. What is put into it before a create or an update is stored. */
  public Assoc extendedData() {
    if (extendedData == null) {
      extendedData = parsed();
    }
    return extendedData;
  }

  /** Stops the change: an edit fails with these words, and a record is rejected with them. */
  public void refuse(String why) {
    refusal = refusal == null ? why : refusal;
  }

  /** Says why the change has been refused, if it has. */
  public Optional<String> refusal() {
    return Optional.ofNullable(refusal)
        .map(why -> "a callback refused this: " + Phrases.oneLine(why));
  }

  /** The JSON of ExtendedData, if a callback has changed it. */
  public Optional<String> changedExtendedData() {
    return Optional.ofNullable(extendedData).filter(now -> !now.equals(parsed())).map(Json::write);
  }

  /** Is told the id of a node that has been created. */
  public void created(long newId) {
    id = newId;
  }

  private Assoc parsed() {
    return json != null && Json.parse(json) instanceof Assoc stored ? stored : new Assoc();
  }
}
