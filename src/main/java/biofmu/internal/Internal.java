package biofmu.internal;

import java.lang.annotation.Documented;

/** Public only because another BioFMU package needs it. Not part of the API: it may change in any release. */
@Documented
public @interface Internal {
}
