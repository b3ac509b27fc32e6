//! What deploying one topology over another costs.
