"""The replies of chat models' servers, and the results of their batch jobs: a file a maker."""
