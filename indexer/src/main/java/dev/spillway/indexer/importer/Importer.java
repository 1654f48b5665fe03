package dev.spillway.indexer.importer;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.ImporterField;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.job.Counts.Outcome;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.job.Warnings;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.Editor;
import dev.spillway.indexer.node.NodeEdit;
import dev.spillway.indexer.node.Upload;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Removal;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Carries out one action after the other. One that cannot be is a {@link Failure}, after which the
 * caller undoes it.
 */
public final class Importer {
  private final Handle handle;
  private final RunningJob job;
  private final History history;
  private final Tree tree;
  private final Editor editor;
  private final Removal removal;
  private final Consumer<String> warnings;

  public Importer(
      Handle handle,
      RunningJob job,
      Callbacks callbacks,
      History history,
      Consumer<String> warnings) {
    this.handle = handle;
    this.job = job;
    this.history = history;
    this.tree = new Tree(handle);
    this.editor = new Editor(handle, callbacks, history);
    this.removal = new Removal(handle, callbacks, history);
    this.warnings = warnings;
    tree.lockShape();
  }

  public Outcome carryOut(Row row) {
    Instruction told = new Instruction(row);
    long made =
        handle
            .select(
                "select id from spillway.node where origin = ? and collection = ?",
                origin(told),
                row.kind().collection())
            .mapTo(long.class)
            .findFirst()
            .orElse(0L);
    if (made != 0 && told.action().equals("create")) {
      stamp(made, told);
      return Outcome.UNCHANGED; // The same file is loaded again.
    }
    Optional<Node> target = target(told);
    if (target.isEmpty()) {
      return switch (told.action()) {
        case "create", "sync" -> create(told);
        case "delete" -> Outcome.UNCHANGED;
        default ->
            throw Failure.input(
                "there is no node at "
                    + where(told)
                    + "\nCreate it first, or use the action sync.");
      };
    }
    Node node = tree.hold(target.get().id());
    if (node.edited() != null && !node.edited().isBefore(job.rank())) {
      warnings.accept(Warnings.EDIT_KEPT);
      return Outcome.SUPERSEDED;
    } else if (told.type().isPresent()
        && !node.is(told.type().get())
        && !(node.id() == Node.ROOT && told.type().get() == Subtype.FOLDER)) {
      throw Failure.input(
          "the node at "
              + where(told)
              + " is a "
              + Subtype.label(node.subtype())
              + ", and not a "
              + told.type().get().label());
    }
    Outcome outcome = told.action().equals("delete") ? delete(node, told) : update(node, told);
    if (node.edited() != null && outcome != Outcome.UNCHANGED) {
      warnings.accept(Warnings.EDIT_REPLACED);
    }
    return outcome;
  }

  /**
   * With a title the location is the parent, unless it is itself a node of that name, or one that
   * can be no parent.
   */
  private Optional<Node> target(Instruction told) {
    Optional<Node> located = find(told.path(ImporterField.LOCATION));
    if (located.isEmpty() || told.title().isEmpty()) {
      return located;
    }
    Optional<Node> child = tree.child(located.get().id(), told.title().get());
    if (child.isPresent() || told.action().equals("create")) {
      return child;
    }
    return located.filter(
        node ->
            !node.isContainer()
                || (node.title().equalsIgnoreCase(told.title().get())
                    && told.typeOfNew() == Subtype.FOLDER));
  }

  private Outcome create(Instruction told) {
    List<String> folders = new ArrayList<>(told.path(ImporterField.LOCATION));
    String name = told.title().orElseGet(() -> folders.remove(folders.size() - 1));
    long parent = Node.ROOT;
    for (String folder : folders) {
      Optional<Node> found = tree.child(parent, folder);
      parent =
          found.isPresent()
              ? found.get().id()
              : editor.create(parent, Subtype.FOLDER.number(), new NodeEdit().name(folder));
    }
    NodeEdit edit = edit(told).name(name);
    told.upload().ifPresent(edit::version);
    long id = editor.create(parent, told.typeOfNew().number(), edit);
    claim(id, told);
    noteVersion(id, told);
    stamp(id, told);
    return Outcome.CREATED;
  }

  private Outcome update(Node node, Instruction told) {
    NodeEdit edit = edit(told);
    told.title()
        .filter(
            title -> !title.equalsIgnoreCase(node.title()) && !told.action().equals("addversion"))
        .ifPresent(edit::name);
    boolean adds = told.upload().isPresent() && isNewVersion(node, told, told.upload().get());
    if (adds) {
      edit.version(told.upload().orElseThrow());
    }
    boolean changed = editor.update(node.id(), edit);
    if (told.action().equals("create")
        && node.collection() == null
        && node.edited() == null
        && node.is(Subtype.FOLDER)) {
      claim(node.id(), told); // An earlier location has made this folder.
    } else if (told.action().equals("create") && changed) {
      throw Failure.input(
          "there is a different node at "
              + where(told)
              + " already\nUse the action sync to create or update.");
    }
    if (adds) {
      noteVersion(node.id(), told);
    }
    stamp(node.id(), told);
    return changed ? Outcome.UPDATED : Outcome.UNCHANGED;
  }

  private boolean isNewVersion(Node node, Instruction told, Upload upload) {
    return !handle
        .select(
            "select exists (select from spillway.version where node_id = ? and (origin = ? or (sha256 = ? and (? or (? and number = ?)))))",
            node.id(),
            origin(told),
            upload.content().sha256(),
            told.action().equals("create"),
            !told.action().equals("addversion"),
            node.version())
        .mapTo(boolean.class)
        .one();
  }

  private Outcome delete(Node node, Instruction told) {
    if (node.id() == Node.ROOT) {
      throw Failure.input("the root cannot be deleted");
    } else if (node.children() > 0 && told.type().isEmpty()) {
      throw Failure.input(
          "the node at "
              + where(told)
              + " holds "
              + Phrases.count(node.children(), "node")
              + "\nTo delete those too, write type=\"folder\".");
    } else if (handle
        .select(
            "select exists (select from ("
                + Tree.below(node.id())
                + ") below join spillway.node using (id) where edited >= ?)",
            job.rank())
        .mapTo(boolean.class)
        .one()) {
      warnings.accept(Warnings.EDIT_KEPT);
      return Outcome.SUPERSEDED;
    }
    removal.deleteAll(Tree.below(node.id()), job.rank());
    return Outcome.DELETED;
  }

  private NodeEdit edit(Instruction told) {
    NodeEdit edit = new NodeEdit();
    told.text(ImporterField.DESCRIPTION).ifPresent(edit::description);
    told.text(ImporterField.URL).ifPresent(edit::url);
    // The date of a new version is not that of its document.
    told.time(ImporterField.CREATED)
        .ifPresent(told.action().equals("addversion") ? edit::modified : edit::created);
    told.time(ImporterField.MODIFIED).ifPresent(edit::modified);
    List<String> original = told.path(ImporterField.ORIGINAL);
    if (!original.isEmpty()) {
      edit.original(
          find(original)
              .orElseThrow(
                  () ->
                      Failure.input(
                          "there is no node at "
                              + Phrases.quote(String.join(":", original))
                              + " for the shortcut to point to"))
              .id());
    }
    if (told.extendedData().isPresent()) {
      TypedValues.entries(new Json.Raw(told.extendedData().get()), "extended_data")
          .forEach(edit::extendedData);
    }
    new Discovery(handle).addTo(edit, told.text(ImporterField.CATEGORIES).orElse("{}"));
    return edit;
  }

  private Optional<Node> find(List<String> path) {
    Optional<Node> node =
        path.isEmpty() ? tree.find(Node.ROOT) : tree.child(Node.ROOT, path.get(0));
    for (int i = 1; i < path.size() && node.isPresent(); i++) {
      node = tree.child(node.get().id(), path.get(i));
    }
    return node;
  }

  /**
   * A node that a sync has made may have been renamed or moved since, and so may have the origin
   * still.
   */
  private void claim(long id, Instruction told) {
    String collection = told.row().kind().collection();
    history.before(
        Part.NODE,
        "values ("
            + id
            + ") union select id from spillway.node where origin = ? and collection = ?",
        origin(told),
        collection);
    handle.execute(
        "update spillway.node set origin = null where origin = ? and collection = ?",
        origin(told),
        collection);
    handle.execute(
        "update spillway.node set collection = ?, origin = ? where id = ?",
        collection,
        origin(told),
        id);
    handle.execute(
        "insert into spillway.id_range select ?, ?, ? where (select last_id >= ? from spillway.id_range where collection = ? and first_id <= ? order by first_id desc limit 1) is not true",
        collection,
        id,
        id,
        id,
        collection,
        id);
  }

  private void noteVersion(long id, Instruction told) {
    handle.execute(
        "update spillway.version set origin = ? where node_id = ? and number = (select version_num from spillway.node where id = ?)",
        origin(told),
        id,
        id);
  }

  private void stamp(long id, Instruction told) {
    handle.execute(
        "update spillway.node set job_order = ?, job_offset = ?, line = ? where id = ? and job_order <= ?",
        job.order(),
        job.firstOffset() + told.row().offset(),
        told.row().line(),
        id,
        job.order());
  }

  private String origin(Instruction told) {
    return job.ref().contentHash() + ":" + told.row().key();
  }

  private static String where(Instruction told) {
    return '"'
        + Phrases.oneLine(
            Stream.of(
                    Stream.of("Enterprise"),
                    told.path(ImporterField.LOCATION).stream(),
                    told.title().stream())
                .flatMap(names -> names)
                .collect(Collectors.joining(":")))
        + '"';
  }
}
