package dev.spillway.ingest.infer;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.mapping.SchemaFiles;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.resolve.FolderResolver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tells the shapes that a source has shown what a schema declares of them. */
final class SchemaShapes {
  private final Path file;
  private final Declarations schema;

  SchemaShapes(Path file, EntityResolver resolver) {
    this.file = file;
    SchemaFiles.compile(file, resolver); // For its messages: after it, only a sound schema is left.
    try {
      this.schema =
          new Declarations(
              new EntityResolver.Resolved(file.toUri(), Files.newInputStream(file)),
              resolver.orElse(
                  new FolderResolver(requireNonNull(file.toAbsolutePath().getParent()))));
    } catch (IOException e) {
      throw Failure.usage("cannot read the schema: " + Failure.reason(e));
    }
  }

  /** Applies the schema to a kind of record, given the local names from the root down to it. */
  void apply(List<String> names, Shape record) {
    Optional<Declarations.Element> found = Optional.empty();
    for (String name : names) {
      found = found.map(parent -> parent.children().get(name)).or(() -> schema.global(name));
    }
    apply(
        found.orElseThrow(
            () ->
                Failure.usage(
                    file + " does not declare the records at /" + String.join("/", names))),
        record);
  }

  private static void apply(Declarations.Element declared, Shape shape) {
    declared.type().ifPresent(shape.evidence()::declare);
    shape
        .attributes()
        .forEach(
            (name, attribute) ->
                declared
                    .attribute(ElementName.written(name).localName())
                    .ifPresent(attribute.evidence()::declare));
    Map<String, Declarations.Element> children = declared.children();
    shape
        .children()
        .forEach(
            (name, seen) -> {
              Declarations.Element child = children.get(ElementName.written(name).localName());
              if (child != null) {
                seen.mayRepeat(child.repeats());
                apply(child, seen);
              }
            });
  }
}
