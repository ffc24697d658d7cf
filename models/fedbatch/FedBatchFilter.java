import biofmu.library.observers.KalmanFilter;
import biofmu.model.Component;
import java.util.List;

/** The Kalman filter of {@link FedBatch}, on its gas flow. */
public class FedBatchFilter {
    public static Component create() {
        return KalmanFilter.of("FedBatchFilter", FedBatch.create(), List.of("CO2"));
    }
}
