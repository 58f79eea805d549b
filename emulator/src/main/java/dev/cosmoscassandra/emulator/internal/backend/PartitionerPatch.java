package dev.cosmoscassandra.emulator.internal.backend;

import static java.util.Objects.requireNonNull;

import dev.cosmoscassandra.emulator.internal.meter.ServiceTokens;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import org.apache.cassandra.dht.IPartitioner;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Makes Cassandra's Murmur3Partitioner give {@link ServiceTokens}, by replacing the one method that
 * turns a key into a token. A subclass would not do: drivers need the usual name, and Cassandra
 * reaches the stock instance through every token.
 */
final class PartitionerPatch extends ClassVisitor {
  private static final String PARTITIONER = "org/apache/cassandra/dht/Murmur3Partitioner";
  private static final String TOKEN = PARTITIONER + "$LongToken";

  private boolean replaced;

  private PartitionerPatch(ClassWriter writer) {
    super(Opcodes.ASM9, writer);
  }

  /** Defines the patched class. It must be called before anything loads the stock one. */
  static void install() throws IOException, IllegalAccessException {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    PartitionerPatch patch = new PartitionerPatch(writer);
    try (InputStream stock = IPartitioner.class.getResourceAsStream("/" + PARTITIONER + ".class")) {
      new ClassReader(requireNonNull(stock)).accept(patch, 0);
    }
    if (!patch.replaced) {
      throw new IllegalStateException("Cannot find the token function in " + PARTITIONER);
    }
    MethodHandles.privateLookupIn(IPartitioner.class, MethodHandles.lookup())
        .defineClass(writer.toByteArray());
  }

  @Override
  public @Nullable MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    if (!name.equals("getToken")
        || !descriptor.equals("(Ljava/nio/ByteBuffer;[J)L" + TOKEN + ";")) {
      return method;
    }
    // The new body is: return new LongToken(ServiceTokens.of(key));
    method.visitCode();
    method.visitTypeInsn(Opcodes.NEW, TOKEN);
    method.visitInsn(Opcodes.DUP);
    method.visitVarInsn(Opcodes.ALOAD, 1);
    String function = Type.getInternalName(ServiceTokens.class);
    method.visitMethodInsn(Opcodes.INVOKESTATIC, function, "of", "(Ljava/nio/ByteBuffer;)J", false);
    method.visitMethodInsn(Opcodes.INVOKESPECIAL, TOKEN, "<init>", "(J)V", false);
    method.visitInsn(Opcodes.ARETURN);
    method.visitMaxs(0, 0);
    method.visitEnd();
    replaced = true;
    return null;
  }
}
