package biofmu.expr;

import java.lang.invoke.MethodHandles;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes a block as a hidden class, which is unloaded with the block. With a class for each block, no model is too
 * large for a class file. Values stay in local variables, and reach the registers only if they are read later.
 */
final class Bytecode {
    /** A step takes at most 46 bytes, and HotSpot never compiles a method of more than 8,000. */
    static final int MOST_STEPS = 160;
    private static final String OBJECT = "java/lang/Object";
    private static final String MATH = "java/lang/Math";
    private static final String OP = "biofmu/expr/Op";

    private final MethodVisitor method;
    /** The local variable of each register that has one. */
    private final Map<Integer, Integer> locals = new HashMap<>();

    private Bytecode(MethodVisitor method) {
        this.method = method;
    }

    static Block.Steps compile(Block block) {
        try {
            return (Block.Steps) MethodHandles.lookup().defineHiddenClass(classFile(block), true).lookupClass()
                    .getConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot load compiled equations", e);
        }
    }

    static byte[] classFile(Block block) {
        var writer = new ClassWriter(0);
        writer.visit(Opcodes.V17, Opcodes.ACC_FINAL | Opcodes.ACC_SUPER, "biofmu/expr/CompiledSteps", null, OBJECT,
                new String[] {"biofmu/expr/Block$Steps"});
        MethodVisitor constructor = writer.visitMethod(Opcodes.ACC_PUBLIC, "<init>", "()V", null, null);
        constructor.visitVarInsn(Opcodes.ALOAD, 0);
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, OBJECT, "<init>", "()V", false);
        constructor.visitInsn(Opcodes.RETURN);
        constructor.visitMaxs(1, 1);
        new Bytecode(writer.visitMethod(Opcodes.ACC_PUBLIC, "run", "([D)V", null, null)).write(block);
        return writer.toByteArray();
    }

    private void write(Block block) {
        for (int i = 0; i < block.operations.length; i++) {
            Op op = block.operations[i];
            int target = block.code[Block.WIDTH * i];
            for (int j = 1; j <= arity(op); j++) {
                load(block.code[Block.WIDTH * i + j]);
            }
            operate(op);
            store(target);
            if (block.kept[i]) {
                address(target);
                load(target);
                method.visitInsn(Opcodes.DASTORE);
            }
        }
        method.visitInsn(Opcodes.RETURN);
        method.visitMaxs(8, 2 + 2 * locals.size());
    }

    /** Constants too come from registers: given a literal exponent, the JIT may round a power differently. */
    private void load(int register) {
        Integer local = locals.get(register);
        if (local == null) {
            address(register);
            method.visitInsn(Opcodes.DALOAD);
            method.visitInsn(Opcodes.DUP2);
            store(register);
        } else {
            method.visitVarInsn(Opcodes.DLOAD, local);
        }
    }

    private void store(int register) {
        int local = 2 + 2 * locals.size();
        locals.put(register, local);
        method.visitVarInsn(Opcodes.DSTORE, local);
    }

    private void address(int register) {
        method.visitVarInsn(Opcodes.ALOAD, 1);
        if (register <= Short.MAX_VALUE) {
            method.visitIntInsn(Opcodes.SIPUSH, register);
        } else {
            method.visitLdcInsn(register);
        }
    }

    private static int arity(Op op) {
        return switch (op) {
            case NEGATE, EXP, LOG, SQRT, SIN, COS, TANH, ABS, FLOOR, NOT -> 1;
            case IF -> 3;
            default -> 2;
        };
    }

    private void operate(Op op) {
        switch (op) {
            case ADD -> method.visitInsn(Opcodes.DADD);
            case SUBTRACT -> method.visitInsn(Opcodes.DSUB);
            case MULTIPLY -> method.visitInsn(Opcodes.DMUL);
            case DIVIDE -> method.visitInsn(Opcodes.DDIV);
            case NEGATE -> method.visitInsn(Opcodes.DNEG);
            case POWER -> call(op, MATH, "pow");
            case EXP -> call(op, MATH, "exp");
            case LOG -> call(op, MATH, "log");
            case SQRT -> call(op, MATH, "sqrt");
            case SIN -> call(op, MATH, "sin");
            case COS -> call(op, MATH, "cos");
            case TANH -> call(op, MATH, "tanh");
            case ABS -> call(op, MATH, "abs");
            case FLOOR -> call(op, MATH, "floor");
            case MIN -> call(op, MATH, "min");
            case MAX -> call(op, MATH, "max");
            case MODULO -> call(op, OP, "modulo");
            case POSITIVE_POWER -> call(op, OP, "positivePower");
            case LESS -> call(op, OP, "less");
            case AT_MOST -> call(op, OP, "atMost");
            case AND -> call(op, OP, "and");
            case OR -> call(op, OP, "or");
            case NOT -> call(op, OP, "not");
            case IF -> call(op, OP, "choose");
            case ROW -> lookUp("row");
            case CELL -> lookUp("cell");
            default -> throw new IllegalStateException(op + " is not a step");
        }
    }

    private void lookUp(String name) {
        method.visitVarInsn(Opcodes.ALOAD, 1);
        method.visitMethodInsn(Opcodes.INVOKESTATIC, "biofmu/expr/Column", name, "(DD[D)D", false);
    }

    private void call(Op op, String owner, String name) {
        String signature = arity(op) == 1 ? "(D)D" : arity(op) == 2 ? "(DD)D" : "(DDD)D";
        method.visitMethodInsn(Opcodes.INVOKESTATIC, owner, name, signature, false);
    }
}
