package biofmu.rig;

import java.util.concurrent.locks.LockSupport;

/** The wall clock, in seconds from any origin. */
interface Clock {
    /** Monotonic: setting the computer's date does not move it. */
    Clock SYSTEM = new Clock() {
        private final long origin = System.nanoTime();

        @Override
        public double now() {
            return (System.nanoTime() - origin) / 1e9;
        }

        @Override
        public void sleep(double seconds) {
            LockSupport.parkNanos((long) Math.ceil(seconds * 1e9));
        }
    };

    double now();

    /** May return early. */
    void sleep(double seconds);
}
