package dev.spillway.console.backend;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.node.NodeDetails;
import dev.spillway.indexer.node.NodeEdit;
import dev.spillway.indexer.node.NodeInfo;
import dev.spillway.indexer.node.Upload;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Carries out the actions that {@link NodeInfo} describes, from their parameters. A file is the
 * location of an upload.
 */
public final class NodeActions {
  private final Backend backend;

  public NodeActions(Backend backend) {
    this.backend = backend;
  }

  /**
   * Also takes {@code parent_id}, by default the root, and {@code type}, by default a folder or a
   * document.
   */
  public NodeDetails create(Map<String, ?> given) throws IOException {
    Parameters parameters = new Parameters(given);
    long parent = parameters.number("parent_id").orElse(Node.ROOT);
    String type =
        parameters
            .text("type")
            .orElse((given.containsKey("file") ? Subtype.DOCUMENT : Subtype.FOLDER).label());
    parameters
        .peek("file")
        .map(BlobRef::nameIn)
        .ifPresent(name -> parameters.rest().putIfAbsent("name", name));
    return edit(parameters, edit -> backend.nodes().create(parent, type, edit));
  }

  public NodeDetails update(long id, Map<String, ?> given) throws IOException {
    return edit(new Parameters(given), edit -> backend.nodes().update(id, edit));
  }

  /** Moves or copies. */
  public NodeDetails place(long id, boolean copy, Map<String, ?> given) {
    Parameters parameters = new Parameters(given);
    String name = parameters.text("name").orElse(null);
    long parent =
        parameters
            .number("parent_id")
            .orElseThrow(
                () -> Failure.usage("parent_id is missing: the id of the node that is to hold it"));
    parameters.checkNoneLeft();
    return copy ? backend.nodes().copy(id, parent, name) : backend.nodes().move(id, parent, name);
  }

  private NodeDetails edit(Parameters parameters, Function<NodeEdit, NodeDetails> change)
      throws IOException {
    Optional<String> file = parameters.text("file");
    String mimeType = parameters.text("mime_type").orElse(null);
    NodeEdit edit = NodeEdit.of(parameters.rest());
    return file.isEmpty()
        ? change.apply(edit)
        : backend.withUploads(
            uploads -> {
              Upload upload = uploads.apply(file.get());
              return change.apply(
                  edit.version(new Upload(upload.content(), upload.fileName(), mimeType)));
            });
  }
}
