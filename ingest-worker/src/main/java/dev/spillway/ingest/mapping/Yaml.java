package dev.spillway.ingest.mapping;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.ingest.mapping.value.Texts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/**
 * A part of a YAML file that knows its place, so that every complaint has a line. Scalars are taken
 * as they are written: {@code no} and {@code 007} are not turned into anything else.
 */
final class Yaml {
  private final String file;
  private final Node node;
  private final String role;

  private Yaml(String file, Node node, String role) {
    this.file = file;
    this.node = node;
    this.role = role;
  }

  static Yaml parse(String file, String text) {
    try {
      LoadSettings settings =
          LoadSettings.builder()
              .setSchema(new CoreSchema())
              .setCodePointLimit(Integer.MAX_VALUE)
              .build();
      Node root =
          new Compose(settings)
              .composeString(text)
              .orElseThrow(
                  () ->
                      Failure.usage(
                          file
                              + ":1:1: the mapping is empty\nspillway infer prints one to start from."));
      return new Yaml(file, root, "the mapping");
    } catch (MarkedYamlEngineException e) {
      String problem = String.valueOf(e.getProblem());
      String remedy =
          problem.contains("'@'")
                  || problem.contains("alias")
                  || problem.contains("'['")
                  || problem.contains("got [")
              ? "\nPut a path with @, * or [ into quotes, as in \"@id\"."
              : problem.contains("TAB")
                  ? "\nIndent with spaces."
                  : text.contains("\u00A0")
                      ? "\nThe file has no-break spaces, as text from a web page does: use plain ones."
                      : "";
      throw Failure.usage(
          where(file, e.getProblemMark())
              + "this is not valid YAML: "
              + Phrases.oneLine(problem)
              + remedy);
    } catch (YamlEngineException e) {
      throw Failure.usage(file + ": this is not valid YAML: " + Phrases.oneLine(Failure.reason(e)));
    }
  }

  Failure fault(String message) {
    return Failure.usage(where(file, node.getStartMark()) + message);
  }

  boolean isList() {
    return node instanceof SequenceNode;
  }

  boolean isMap() {
    return node instanceof MappingNode;
  }

  /** The scalar, which may be empty only if it is in quotes. */
  String textOrEmpty() {
    if (!(node instanceof ScalarNode scalar)) {
      throw fault(role + " must be a single value, not a " + (isMap() ? "map" : "list"));
    } else if (isBlank()) {
      throw fault(role + " has no value");
    } else if (!Texts.isStorable(scalar.getValue())) {
      throw fault(role + " holds a character that cannot be stored");
    }
    return scalar.getValue();
  }

  String text() {
    String text = textOrEmpty();
    if (text.isBlank()) {
      throw fault(role + " is empty");
    }
    return text;
  }

  boolean flag() {
    return switch (text().toLowerCase(Locale.ROOT)) {
      case "true", "yes" -> true;
      case "false", "no" -> false;
      default -> throw fault(role + " must be true or false, not " + Phrases.quote(text()));
    };
  }

  /** The constant whose name, in lower case, is this scalar. */
  <E extends Enum<E>> E choice(List<E> choices) {
    List<String> labels =
        choices.stream().map(choice -> choice.name().toLowerCase(Locale.ROOT)).toList();
    int index = labels.indexOf(text());
    if (index < 0) {
      throw fault(
          role + " cannot be " + Phrases.quote(text()) + "\n" + Suggestion.offer(text(), labels));
    }
    return choices.get(index);
  }

  /** The items of a list; anything else is a list of one. */
  List<Yaml> items() {
    return node instanceof SequenceNode list
        ? list.getValue().stream().map(item -> new Yaml(file, item, "an entry of " + role)).toList()
        : List.of(this);
  }

  /** The entries of a map, in their order. A key with nothing after it is an empty map. */
  Map<String, Yaml> entries() {
    if (isBlank()) {
      return Map.of();
    }
    if (!(node instanceof MappingNode map) || map.isRecursive()) {
      throw fault(role + " must be a map of \"name: value\" entries");
    }
    Map<String, Yaml> entries = new LinkedHashMap<>();
    for (NodeTuple entry : map.getValue()) {
      Yaml key = new Yaml(file, entry.getKeyNode(), "a key");
      if (entries.put(key.text(), new Yaml(file, entry.getValueNode(), Phrases.quote(key.text())))
          != null) {
        throw key.fault(
            Phrases.quote(key.text())
                + " is given a second time\nRemove or rename one of the two.");
      }
    }
    return entries;
  }

  /** Checks that this is a map with no other keys. */
  Yaml allowing(String... keys) {
    entries();
    List<String> known = List.of(keys);
    for (NodeTuple entry :
        node instanceof MappingNode map ? map.getValue() : List.<NodeTuple>of()) {
      Yaml key = new Yaml(file, entry.getKeyNode(), "a key");
      if (!known.contains(key.text())) {
        throw key.fault(
            "the key "
                + Phrases.quote(key.text())
                + " is unknown here\n"
                + Suggestion.offer(key.text(), known));
      }
    }
    return this;
  }

  Optional<Yaml> get(String key) {
    return Optional.ofNullable(entries().get(key));
  }

  Yaml require(String key) {
    return get(key).orElseThrow(() -> fault(role + " needs \"" + key + "\""));
  }

  boolean flag(String key) {
    return get(key).map(Yaml::flag).orElse(false);
  }

  private boolean isBlank() {
    return node instanceof ScalarNode scalar && scalar.isPlain() && scalar.getValue().isEmpty();
  }

  private static String where(String file, Optional<Mark> mark) {
    return file
        + mark.map(at -> ":" + (at.getLine() + 1) + ":" + (at.getColumn() + 1)).orElse("")
        + ": ";
  }
}
