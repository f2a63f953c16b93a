const holder = document.getElementById("swagger");
SwaggerUIBundle({ domNode: holder, url: holder.dataset.description, validatorUrl: null, defaultModelsExpandDepth: -1 });
