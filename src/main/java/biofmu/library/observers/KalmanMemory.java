package biofmu.library.observers;

import biofmu.model.Component;
import biofmu.model.Variable.Role;

/** The size of the C kernel's memory. {@code biofmu_kalman_work.h} has the layout, and checks that it fits. */
final class KalmanMemory {
    private KalmanMemory() {
    }

    static int memorySize(Component component, KalmanKernel kernel) {
        int states = component.variables(Role.STATE).size();
        int drivers = kernel.variables().get("drivers").size();
        int anchor = 3 + states + 2 * component.variables(Role.INPUT).size();
        // An FMU's values are the variables, the derivatives and fixedStep.
        int values = component.variables().size() + states + 1;
        int slot = values + 1 + component.switching().switches().size() + component.events().size()
                + 2 * kernel.variables().get("sensors").size() + drivers;
        return anchor + drivers + 1 + kernel.slots(component) * slot;
    }
}
