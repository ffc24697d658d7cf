package biofmu;

import java.util.List;

/** A mistake in what the user supplied: a model, a file, a name or a value. The message names the cause. */
public class InputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }

    /** Reports all problems found in one subject together, one per line. Does nothing if there are none. */
    public static void throwIfAny(String subject, List<String> problems) {
        if (problems.size() == 1) {
            throw new InputException(subject + ": " + problems.get(0));
        }
        if (!problems.isEmpty()) {
            throw new InputException(subject + ": " + problems.size() + " problems\n  - "
                    + String.join("\n  - ", problems));
        }
    }
}
