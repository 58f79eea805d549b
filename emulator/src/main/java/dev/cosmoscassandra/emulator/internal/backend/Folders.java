package dev.cosmoscassandra.emulator.internal.backend;

import java.io.File;
import java.nio.file.Files;

/** Removes folders, in the parent and in the child JVM. */
final class Folders {
  private Folders() {}

  /** Removes as much as it can; files may come and go meanwhile. */
  static void delete(File file) {
    File[] children = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    if (children != null) {
      for (File child : children) {
        delete(child);
      }
    }
    file.delete();
  }
}
