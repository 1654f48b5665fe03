package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.ToolProvider;

/** A plug-in on the class path of this thread, and of those that it starts, until it is closed. */
final class Plugin implements AutoCloseable {
  static final Path ADDRESS_BOOK =
      Path.of(System.getProperty("project.root"), "examples", "address-book").normalize();

  private final ClassLoader usual = Thread.currentThread().getContextClassLoader();

  private Plugin(Path... folders) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path folder : folders) {
      urls.add(folder.toUri().toURL());
    }
    Thread.currentThread()
        .setContextClassLoader(new URLClassLoader(urls.toArray(URL[]::new), usual));
  }

  /** Compiles the manual's example. */
  static Plugin addressBook(Path folder) throws IOException {
    Path classes = Files.createDirectories(folder.resolve("plugin"));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-Xlint:rawtypes,unchecked",
                    "-Werror",
                    "-d",
                    classes.toString(),
                    ADDRESS_BOOK.resolve("AddressBook.java").toString()))
        .isZero();
    return new Plugin(classes, ADDRESS_BOOK);
  }

  /** Names a class of the tests as a service. */
  static <S> Plugin of(Path folder, Class<S> service, Class<? extends S> implementation)
      throws IOException {
    Files.writeString(
        Files.createDirectories(folder.resolve("plugin/META-INF/services"))
            .resolve(service.getName()),
        implementation.getName());
    return new Plugin(folder.resolve("plugin"));
  }

  @Override
  public void close() {
    Thread.currentThread().setContextClassLoader(usual);
  }
}
