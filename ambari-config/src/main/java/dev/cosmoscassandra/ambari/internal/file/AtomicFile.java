package dev.cosmoscassandra.ambari.internal.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.UUID;

/** Replaces a file so that a reader sees the old content or the new, and never a part. */
final class AtomicFile {
  private AtomicFile() {}

  /**
   * Writes it, keeping the owner, group and permissions of a file that is there.
   *
   * @param secret whether a new file is for its owner alone, and not as the umask has it
   */
  static void write(Path path, byte[] content, boolean secret) throws IOException {
    boolean exists = Files.exists(path);
    String prefix = "." + path.getFileName();
    Path temporary =
        exists || secret
            ? Files.createTempFile(path.resolveSibling("."), prefix, ".tmp")
            : Files.createFile(path.resolveSibling(prefix + UUID.randomUUID() + ".tmp"));
    try {
      Files.write(temporary, content, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      PosixFileAttributeView view =
          Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
      if (exists && view != null) {
        PosixFileAttributes old = Files.readAttributes(path, PosixFileAttributes.class);
        view.setOwner(old.owner());
        view.setGroup(old.group());
        view.setPermissions(old.permissions());
      }
      Files.move(temporary, path, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }
}
