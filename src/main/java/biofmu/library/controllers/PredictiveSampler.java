package biofmu.library.controllers;

import biofmu.model.Component;
import biofmu.model.Kernel;

/** A predictive controller's run on the JVM. */
final class PredictiveSampler implements Kernel.Sampler {
    private final Kernel.Run run;

    PredictiveSampler(Component component, PredictiveKernel kernel, Kernel.Run run) {
        this.run = run;
    }

    @Override
    public void sample(long index, double[] values) {
        run.fail("the JVM engine has no predictive solver");
    }
}
