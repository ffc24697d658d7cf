package biofmu.model;

/** Where a default value comes from. */
public enum Provenance {
    /** Stands in a publication. */
    PRINTED,
    /** Follows from printed figures or from other values. */
    DERIVED,
    /** Adjusted until the model met a figure or measured data. */
    CALIBRATED,
    /** Picked as plausible where no source gives one. */
    CHOSEN
}
