/** Components: variables with units and provenance, continuous equations and sampled updates. */
package biofmu.model;
