package dev.spillway.indexer.tree;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.indexer.subtype.NodeType;
import dev.spillway.indexer.subtype.SubtypePlugin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.WeakHashMap;

/** Spillway's own subtypes together with those of the plug-ins on the class path. */
@Internal
public final class Subtypes {
  /** Each row of a page asks for its label, so the plug-ins are asked only once. */
  private static final Map<ClassLoader, List<NodeType>> ADDED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private Subtypes() {}

  /** Those of the plug-ins. */
  public static List<NodeType> added() {
    return ADDED.computeIfAbsent(Thread.currentThread().getContextClassLoader(), unused -> load());
  }

  public static Optional<NodeType> added(int number) {
    return number < NodeType.LOWEST_NUMBER
        ? Optional.empty()
        : added().stream().filter(type -> type.number() == number).findFirst();
  }

  public static Optional<NodeType> added(String name) {
    return added().stream().filter(type -> type.name().equals(name)).findFirst();
  }

  /** The numbers of all that can be made, by their names. */
  public static Map<String, Integer> all() {
    Map<String, Integer> all = own();
    added().forEach(type -> all.put(type.name(), type.number()));
    return all;
  }

  /** Finds one by its name, in any letter case, or by its number. */
  public static int numberOf(String given) {
    Map<String, Integer> all = all();
    return all.entrySet().stream()
        .filter(
            type ->
                type.getKey().equalsIgnoreCase(given) || type.getValue().toString().equals(given))
        .findFirst()
        .orElseThrow(
            () ->
                Failure.usage(
                    "there is no subtype "
                        + Phrases.quote(given)
                        + "\n"
                        + Suggestion.offer(given, all.keySet())
                        + " A plug-in's subtype needs its jar in the plugins folder of this process."))
        .getValue();
  }

  /** The name with its article, for a message. */
  public static String one(int number) {
    String name = Subtype.label(number);
    return (name.matches("(?i)[aeio].*") ? "an " : "a ") + name;
  }

  public static boolean hasVersions(int number) {
    return number == Subtype.DOCUMENT.number()
        || added(number).filter(NodeType::hasVersions).isPresent();
  }

  private static Map<String, Integer> own() {
    Map<String, Integer> own = new LinkedHashMap<>();
    Arrays.stream(Subtype.values()).forEach(type -> own.put(type.label(), type.number()));
    return own;
  }

  private static List<NodeType> load() {
    Map<String, Integer> known = own();
    List<NodeType> added = new ArrayList<>();
    try {
      ServiceLoader.load(SubtypePlugin.class).forEach(plugin -> added.addAll(plugin.subtypes()));
    } catch (ServiceConfigurationError | LinkageError | RuntimeException e) {
      throw Failure.usage(
          "a plug-in's subtypes cannot be loaded: "
              + Failure.reason(requireNonNullElse(e.getCause(), e)));
    }
    for (NodeType type : added) {
      if (known.containsValue(type.number())
          || known.put(type.name().toLowerCase(Locale.ROOT), type.number()) != null) {
        throw Failure.usage(
            "a plug-in adds the subtype %s with the number %d, but that name or number is taken"
                .formatted(type.name(), type.number()));
      }
    }
    return List.copyOf(added);
  }
}
