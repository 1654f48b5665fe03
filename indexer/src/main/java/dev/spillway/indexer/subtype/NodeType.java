package dev.spillway.indexer.subtype;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A subtype that a plug-in adds. Like any node, one of it has a name and can have categories. */
public final class NodeType {
  /** Lower numbers are those of Content Server, and of Spillway's records. */
  public static final int LOWEST_NUMBER = 30_001;

  /** Gathers the parts of a subtype. */
  public static final class Builder {
    private final String name;
    private final int number;
    private final List<Field> fields = new ArrayList<>();
    private final List<Action> actions = new ArrayList<>();
    private final List<Role> roles = new ArrayList<>();
    private String label;
    private boolean versions;
    private @Nullable List<String> children;
    private Consumer<Assoc> check = values -> {};

    private Builder(String name, int number) {
      this.name = name;
      this.number = number;
      this.label = name.replace('_', ' ');
    }

    /** What pages call it, as in "New address book". By default its name. */
    public Builder label(String text) {
      label = text;
      return this;
    }

    public Builder field(Field field) {
      fields.add(field);
      return this;
    }

    public Builder action(Action action) {
      actions.add(action);
      return this;
    }

    public Builder role(Role role) {
      roles.add(role);
      return this;
    }

    /** Gives it versions with files, as a document has. */
    public Builder withVersions() {
      versions = true;
      return this;
    }

    /** Lets nodes of these subtypes be put into it or, with none named, any node. */
    public Builder holding(String... subtypes) {
      children = List.of(subtypes);
      return this;
    }

    /**
     * Runs whenever ExtendedData is about to be stored, by hand or by a load, once its fields have
     * their types. It may change them, or throw a {@link Failure}, which fails the edit or rejects
     * the record. Several threads may run it at once.
     */
    public Builder check(Consumer<Assoc> fieldsCheck) {
      check = fieldsCheck;
      return this;
    }

    /** Throws an {@link IllegalArgumentException} if a name or the number cannot be used. */
    public NodeType build() {
      return new NodeType(this);
    }
  }

  private final String name;
  private final int number;
  private final String label;
  private final List<Field> fields;
  private final List<Action> actions;
  private final List<Role> roles;
  private final boolean versions;
  private final @Nullable List<String> children;
  private final Consumer<Assoc> check;

  private NodeType(Builder given) {
    this.name = Names.checked("subtype", given.name);
    this.number = given.number;
    this.label = given.label;
    this.actions = List.copyOf(given.actions);
    this.roles = List.copyOf(given.roles);
    this.fields =
        Stream.concat(given.fields.stream(), roles.stream().flatMap(role -> role.fields().stream()))
            .toList();
    this.versions = given.versions;
    this.children = given.children;
    this.check = given.check;
    if (number < LOWEST_NUMBER) {
      throw new IllegalArgumentException(
          "the subtype " + name + " needs a number from " + LOWEST_NUMBER);
    }
    Names.checkDistinct("field", fields.stream().map(Field::name));
    Names.checkDistinct("action", allActions().map(Action::name));
  }

  /** Takes its name in commands and mappings, and the number that its nodes are stored with. */
  public static Builder named(String name, int number) {
    return new Builder(name, number);
  }

  public String name() {
    return name;
  }

  public int number() {
    return number;
  }

  public String label() {
    return label;
  }

  /** Its own, and then those of its roles. */
  public List<Field> fields() {
    return fields;
  }

  /** Its own, without those of its roles. */
  public List<Action> actions() {
    return actions;
  }

  public List<Role> roles() {
    return roles;
  }

  public boolean hasVersions() {
    return versions;
  }

  /** Whether nodes can be put into it by hand. */
  public boolean isContainer() {
    return children != null;
  }

  /** Whether one of some subtype can. */
  public boolean holds(String subtype) {
    return children != null && (children.isEmpty() || children.contains(subtype));
  }

  /** Its own actions, and then those of its roles. */
  public Stream<Action> allActions() {
    return Stream.concat(actions.stream(), roles.stream().flatMap(role -> role.actions().stream()));
  }

  /** Returns the JSON of ExtendedData as it is to be stored, or fails with why it cannot be. */
  @Internal
  public String checked(String json) {
    Assoc values = Assoc.of(TypedValues.entries(new Json.Raw(json), "extended_data"));
    Field.convert(fields, values);
    try {
      check.accept(values);
    } catch (Failure refusal) {
      throw Failure.input(Failure.reason(refusal));
    } catch (RuntimeException | LinkageError e) {
      throw Failure.outside("the check of the subtype " + name + " failed", e);
    }
    Field.convert(fields, values);
    return requireNonNull(TypedValues.text(AttributeType.JSON, values, "extended_data"));
  }
}
