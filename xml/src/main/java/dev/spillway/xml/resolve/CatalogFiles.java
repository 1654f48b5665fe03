package dev.spillway.xml.resolve;

import static java.util.Objects.requireNonNull;

import dev.spillway.xml.option.EntityResolver;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.xml.catalog.Catalog;
import javax.xml.catalog.CatalogException;
import javax.xml.catalog.CatalogFeatures;
import javax.xml.catalog.CatalogManager;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Supplies the local files that OASIS XML catalogs name, and the files beside those. The JDK's
 * catalog reader would fetch a further catalog from any URL, so catalogs that name a remote one are
 * refused.
 */
public final class CatalogFiles implements EntityResolver {
  private final Catalog catalog;
  private final Set<Path> folders = ConcurrentHashMap.newKeySet();

  /** Reads the catalogs, and fails if one is absent, malformed or leads to the network. */
  public CatalogFiles(List<Path> files) throws IOException {
    URI[] locations = files.stream().map(file -> file.toAbsolutePath().toUri()).toArray(URI[]::new);
    Set<URI> checked = new HashSet<>();
    for (URI location : locations) {
      checkIsLocal(location, checked);
    }
    try {
      this.catalog =
          CatalogManager.catalog(
              CatalogFeatures.builder().with(CatalogFeatures.Feature.RESOLVE, "continue").build(),
              locations);
    } catch (CatalogException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  @Override
  public synchronized Optional<Resolved> resolve(
      @Nullable String publicId, String systemId, @Nullable URI base) throws IOException {
    Optional<Path> file =
        lookUp(publicId, systemId).flatMap(FolderResolver::fileOf).filter(Files::isRegularFile);
    if (file.isPresent()) {
      Path real = file.get().toRealPath();
      folders.add(requireNonNull(real.getParent()));
      return Optional.of(new Resolved(real.toUri(), Files.newInputStream(real)));
    }
    Optional<Path> folder =
        FolderResolver.fileOf(base)
            .flatMap(
                from ->
                    folders.stream()
                        .filter(from::startsWith)
                        .min(Comparator.comparingInt(Path::getNameCount)));
    return folder.isPresent()
        ? new FolderResolver(folder.get()).resolve(publicId, systemId, base)
        : Optional.empty();
  }

  private Optional<URI> lookUp(@Nullable String publicId, String systemId) {
    try {
      InputSource found = CatalogManager.catalogResolver(catalog).resolveEntity(publicId, systemId);
      return Optional.ofNullable(found == null ? catalog.matchURI(systemId) : found.getSystemId())
          .map(URI::create);
    } catch (CatalogException | IllegalArgumentException unusable) {
      return Optional.empty();
    }
  }

  private static void checkIsLocal(URI location, Set<URI> checked) throws IOException {
    Path file =
        FolderResolver.fileOf(location)
            .orElseThrow(
                () ->
                    new IOException(
                        "the catalog "
                            + location
                            + " is not a local file, and nothing is fetched"));
    if (!checked.add(location)) {
      return;
    }
    for (URI further : furtherCatalogs(file, location)) {
      // The standard lets a further catalog be absent.
      if (FolderResolver.fileOf(further).filter(Files::notExists).isEmpty()) {
        checkIsLocal(further, checked);
      }
    }
  }

  private static List<URI> furtherCatalogs(Path file, URI location) throws IOException {
    List<URI> further = new ArrayList<>();
    Deque<URI> bases = new ArrayDeque<>(List.of(location));
    DefaultHandler handler =
        new DefaultHandler() {
          @Override
          public InputSource resolveEntity(@Nullable String publicId, String systemId) {
            return new InputSource(new StringReader(""));
          }

          @Override
          public void startElement(
              String uri, String localName, String name, Attributes attributes) {
            String base = attributes.getValue("xml:base");
            bases.push(base == null ? bases.element() : bases.element().resolve(base));
            Optional.ofNullable(attributes.getValue("catalog"))
                .map(bases.element()::resolve)
                .ifPresent(further::add);
          }

          @Override
          public void endElement(String uri, String localName, String name) {
            bases.pop();
          }
        };
    try (InputStream in = Files.newInputStream(file)) {
      SAXParserFactory.newDefaultInstance().newSAXParser().parse(in, handler);
    } catch (SAXException | ParserConfigurationException | IllegalArgumentException e) {
      throw new IOException("the catalog " + file + " cannot be read: " + e.getMessage(), e);
    }
    return further;
  }
}
