package dev.cosmoscassandra.ambari.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A text file as an editor saved it.
 *
 * @param utf8 the content without a byte-order mark; bytes in a legacy code page are left as they
 *     are
 * @param conversion what it was, if not plain UTF-8
 */
public record SavedText(ByteBuffer utf8, Optional<String> conversion) {
  /**
   * Takes off what Windows adds.
   *
   * @param name the file, for errors
   */
  public static SavedText of(byte[] bytes, String name) {
    String raw = new String(bytes, ISO_8859_1);
    if (raw.startsWith("\u00ef\u00bb\u00bf")) {
      return checked(
          Arrays.copyOfRange(bytes, 3, bytes.length), "UTF-8 with a byte-order mark", name);
    }
    Charset wide;
    if (raw.startsWith("\u00ff\u00fe") || raw.startsWith("\u00fe\u00ff")) {
      wide = UTF_16;
    } else if (raw.indexOf(0) == 0 || raw.indexOf(0) == 1) {
      wide = raw.indexOf(0) == 0 ? UTF_16BE : UTF_16LE;
    } else {
      return checked(bytes, null, name);
    }
    try {
      return checked(
          wide.newDecoder().decode(ByteBuffer.wrap(bytes)).toString().getBytes(UTF_8),
          "UTF-16",
          name);
    } catch (CharacterCodingException e) {
      throw notText(name);
    }
  }

  public String decoded(Charset charset) {
    return charset.decode(utf8.duplicate()).toString();
  }

  private static SavedText checked(byte[] bytes, @Nullable String conversion, String name) {
    if (new String(bytes, ISO_8859_1).indexOf(0) >= 0) {
      throw notText(name);
    }
    return new SavedText(
        ByteBuffer.wrap(bytes).asReadOnlyBuffer(), Optional.ofNullable(conversion));
  }

  private static Problem notText(String name) {
    return new Problem(
        "Cannot read " + name + ": it is not text in UTF-8 or UTF-16. Save it as UTF-8");
  }
}
