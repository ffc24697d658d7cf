package biofmu.rig;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.TreeMap;

/** Time passes only when the rig sleeps or a test skips some. Actions run at their times, while the rig sleeps. */
final class ScriptedClock implements Clock {
    interface Action {
        void run() throws IOException;
    }

    private final TreeMap<Double, Action> script = new TreeMap<>();
    private volatile double now;

    void at(double time, Action action) {
        script.put(time, action);
    }

    void skip(double seconds) {
        now += seconds;
    }

    boolean isDone() {
        return script.isEmpty();
    }

    @Override
    public double now() {
        return now;
    }

    @Override
    public void sleep(double seconds) {
        if (script.isEmpty() || script.firstKey() > now + seconds) {
            skip(seconds);
            return;
        }
        now = Math.max(now, script.firstKey());
        try {
            script.pollFirstEntry().getValue().run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
